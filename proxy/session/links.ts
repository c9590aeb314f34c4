import { isSecret, newSecret } from './secret.ts';

/** The one token that signs a browser in. Using it replaces it. */
export type Links = { current(): string; redeem(offered: string): boolean };

export function createLinks(onNext: (token: string) => void): Links {
  let token = newSecret();
  return {
    current: () => token,
    redeem(offered) {
      if (!isSecret(offered, token)) return false;
      token = newSecret();
      onNext(token);
      return true;
    },
  };
}

import { ExitError, type FaultKind } from '../exit.ts';

/** A value as the operator wrote it, and where: a flag, a variable, or a file and line. */
export type Setting = { text: string; where: string; kind: FaultKind };

export function fromFlag(flag: string, text: string | undefined): Setting | undefined {
  return text === undefined ? undefined : { text, where: flag, kind: 'usage' };
}

/** The first of these variables that is not empty. */
export function fromEnv(env: NodeJS.ProcessEnv, ...names: string[]): Setting | undefined {
  for (const name of names) {
    const text = env[name]?.trim();
    if (text) return { text, where: name, kind: 'usage' };
  }
  return undefined;
}

/** Says where the setting is and never quotes it: any setting may be a token pasted by mistake. */
export function refuse({ where, kind }: Setting, cause: string): never {
  throw new ExitError(kind, `${where}: ${cause}`);
}

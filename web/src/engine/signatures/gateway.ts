import { isObject } from '../../cellos/json.ts';
import type { Context } from '../state/context.ts';
import type { Store } from '../state/store.ts';
import type { Checker, CheckerHost } from './checker.ts';
import type { SignatureStatus } from './status.ts';

/** An answer that waits for checks is given in part this often, so that the page shows progress. */
const LONGEST_WAIT_MS = 400;

export const asksOfSignatures = (q: unknown): boolean =>
  typeof q === 'string' && /(?:^|[\s(-])signature:/i.test(q);

/** Keeps `Checker` out of the first load: it is made once there are keys. */
export class SignatureGateway {
  isRequired = false;
  /** Until this settles, keys from the command line may be on their way. */
  keysKnown: Promise<unknown> = Promise.resolve();
  readonly #host: CheckerHost;
  #checker: Checker | undefined;

  constructor(host: CheckerHost) {
    this.#host = host;
  }

  /** Gives the reason if the file is refused. */
  async setKeys(name: string, text: string): Promise<string | undefined> {
    const { Checker } = await import('./checker.ts');
    this.#checker ??= new Checker(this.#host);
    const refusal = await this.#checker.setKeys(name, text);
    this.#host.changed();
    return refusal;
  }

  status(store: Store): SignatureStatus | undefined {
    return this.#checker?.status(store);
  }

  /** Waits until the events that the store has now are checked. */
  async finish(store: Store): Promise<void> {
    await this.keysKnown;
    await this.#checker?.finish(store);
  }

  /** Makes an answer, and then has the events that it shows checked. `q` is the question's filter, if any. */
  async answer<Answer>(
    contextOf: () => Context,
    q: unknown,
    make: (context: Context) => Answer,
  ): Promise<Answer> {
    if (!asksOfSignatures(q)) return this.#make(contextOf(), make);
    // Such an answer is wrong until every event is checked, so it says meanwhile that it is partial.
    await this.keysKnown;
    const { store } = contextOf();
    const isDone = (await this.#checker?.finish(store, LONGEST_WAIT_MS)) ?? true;
    const context = contextOf();
    const answer = await this.#make(context, make);
    if ((isDone && context.store === store) || !isObject(answer)) return answer;
    if (!(answer instanceof Blob)) return { ...answer, isPartial: true };
    await this.finish(context.store);
    return this.#make(contextOf(), make);
  }

  async #make<Answer>(context: Context, make: (context: Context) => Answer): Promise<Answer> {
    context.store.checks.isRequired = this.isRequired;
    this.#checker?.attend(context.store);
    const answer = await make(context);
    this.#checker?.work();
    return answer;
  }
}

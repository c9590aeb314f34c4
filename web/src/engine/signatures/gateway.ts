import { isObject } from '../../cellos/json.ts';
import type { Context } from '../state/context.ts';
import { SIGNATURES } from '../state/context.ts';
import type { Store } from '../state/store.ts';
import { Checker, type CheckerHost } from './checker.ts';
import { firstPending } from './pending.ts';
import type { SignatureStatus } from './status.ts';

/** An answer that waits for checks is returned as partial after this long, so that the page shows progress. */
const LONGEST_WAIT_MS = 400;

/** Holds back answers that depend on signatures until the keys have come and the checks are done. */
export class SignatureGateway {
  isRequired = false;
  /** Pending while keys from the command line may still arrive. */
  #coming: Promise<unknown> | undefined;
  readonly #host: CheckerHost;
  #checker: Checker | undefined;

  constructor(host: CheckerHost) {
    this.#host = host;
  }

  expectKeys(coming: Promise<unknown>): void {
    const settled = Promise.allSettled([coming]).then(() => {
      if (this.#coming === settled) this.#coming = undefined;
    });
    this.#coming = settled;
  }

  /** Gives the reason if the file is refused. */
  async setKeys(name: string, text: string): Promise<string | undefined> {
    this.#checker ??= new Checker(this.#host);
    const refusal = await this.#checker.setKeys(name, text);
    this.#host.changed();
    return refusal;
  }

  status(store: Store): SignatureStatus | undefined {
    return this.#checker?.status(store, this.isRequired);
  }

  /** Starts checking a store's events, before those of any other store. */
  check(store: Store): void {
    this.#checker?.attend(store);
    this.#checker?.work();
  }

  /** An answer that depends on signatures is marked partial until all of them are checked. */
  async answer<Answer>(context: Context, make: (context: Context) => Answer): Promise<Answer> {
    const [answer, isFinal] = this.#make(context, make);
    if (isFinal || !isObject(answer)) return answer;
    await (this.#coming ?? this.#checker?.finish(context.store, LONGEST_WAIT_MS));
    return { ...answer, isPartial: true };
  }

  /** As `answer`, but waits for every check. For exports and reports, which cannot be partial. */
  async wholeAnswer<Answer>(contextOf: () => Context, make: (context: Context) => Answer): Promise<Answer> {
    await this.#coming;
    const context = contextOf();
    const [answer, isFinal] = this.#make(context, make);
    if (isFinal) return answer;
    await this.#checker?.finish(context.store);
    return this.#make(contextOf(), make)[0];
  }

  #make<Answer>(context: Context, make: (context: Context) => Answer): [Answer, isFinal: boolean] {
    const { store } = context;
    store.checks.isRequired = this.isRequired;
    this.#checker?.attend(store);
    const [answer, named] = context.track(() => make(context));
    // Start with the events that the answer shows.
    this.#checker?.work();
    return [answer, !named.has(SIGNATURES) || (!this.#coming && firstPending(store) === Infinity)];
  }
}

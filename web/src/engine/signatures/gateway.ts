import { isObject } from '../../cellos/json.ts';
import { type Context, SIGNATURES } from '../state/context.ts';
import type { Checker } from './checker.ts';
import { firstPending } from './pending.ts';

/** An answer that waits for checks is returned as partial after this long, so that the page shows progress. */
const LONGEST_WAIT_MS = 400;

/** Keeps an answer that depends on signatures from being final until the keys have come and the checks are done. */
export class SignatureGateway {
  /** Pending while keys from the command line may still arrive. */
  #coming: Promise<unknown> | undefined;
  readonly #checker: Checker;

  constructor(checker: Checker) {
    this.#checker = checker;
  }

  expectKeys(coming: Promise<unknown>): void {
    const settled = Promise.allSettled([coming]).then(() => {
      if (this.#coming === settled) this.#coming = undefined;
    });
    this.#coming = settled;
  }

  /** Makes an answer. If it depends on signatures that are unchecked, waits for progress and returns it as partial. */
  async answer<Answer>(context: Context, make: (context: Context) => Answer): Promise<Answer> {
    const [answer, isFinal] = this.#make(context, make);
    if (isFinal || !isObject(answer)) return answer;
    await (this.#coming ?? this.#checker.finish(context.store, LONGEST_WAIT_MS));
    return { ...answer, isPartial: true };
  }

  /** As `answer`, but waits for every check. For exports and reports, which cannot be partial. */
  async wholeAnswer<Answer>(contextOf: () => Context, make: (context: Context) => Answer): Promise<Answer> {
    await this.#coming;
    const context = contextOf();
    const [answer, isFinal] = this.#make(context, make);
    if (isFinal) return answer;
    await this.#checker.finish(context.store);
    return this.#make(contextOf(), make)[0];
  }

  #make<Answer>(context: Context, make: (context: Context) => Answer): [Answer, isFinal: boolean] {
    const { store } = context;
    this.#checker.attend(store);
    const [answer, named] = context.track(() => make(context));
    // Start with the events that the answer shows.
    this.#checker.work();
    return [answer, !named.has(SIGNATURES) || (!this.#coming && firstPending(store) === Infinity)];
  }
}

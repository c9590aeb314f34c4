import type { Store } from '../state/store.ts';
import type { Past, PastHost } from './past.ts';
import type { HistoryRequest } from './request.ts';

/** Keeps `Past` out of the first load: it is made once the address or the size of the stream calls for it. */
export class PastGateway {
  #request: HistoryRequest = {};
  readonly #changed: () => void;
  readonly #pasts = new WeakMap<Store, Past>();
  #code: typeof Past | 'loading' | 'failed' | undefined;

  constructor(changed: () => void) {
    this.#changed = changed;
  }

  visit(request: HistoryRequest): void {
    this.#request = request;
    if (!this.#code && this.#hasRequest) void this.#load();
  }

  of(store: Store | undefined): Past | undefined {
    return store && this.#pasts.get(store);
  }

  /** Starts what a history's past has come to need. Only the history that is shown hears of the address. */
  update(host: PastHost, isShown: boolean): void {
    if (!this.#code && host.replica?.history.status().older) void this.#load();
    if (typeof this.#code !== 'function') return;
    const past = this.of(host.loaded) ?? new this.#code(host);
    this.#pasts.set(host.loaded, past);
    past.update(isShown ? this.#request : {});
  }

  /** What the address asks for cannot be looked into yet. */
  get isLoading(): boolean {
    return this.#hasRequest && this.#code === 'loading';
  }

  get hasFailed(): boolean {
    return this.#code === 'failed';
  }

  get #hasRequest(): boolean {
    return Object.values(this.#request).some((part) => part !== undefined);
  }

  async #load(): Promise<void> {
    this.#code = 'loading';
    this.#code = await import('./past.ts').then(
      (module) => module.Past,
      () => 'failed' as const,
    );
    this.#changed();
  }
}

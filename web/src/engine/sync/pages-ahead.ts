import type { EventsPage } from '../envelope.ts';
import type { Api } from './api.ts';

export interface PageRequest {
  since: number;
  limit: number;
}

const keyOf = ({ since, limit }: PageRequest): string => `${since}+${limit}`;

/** Asks for pages before they are needed, so that the server, the link and the store work at once. */
export class PagesAhead {
  readonly #api: Api;
  #asked = new Map<string, Promise<EventsPage>>();

  constructor(api: Api) {
    this.#api = api;
  }

  /** Has these pages on their way, and forgets any others. */
  expect(requests: readonly PageRequest[]): void {
    this.#asked = new Map(requests.map((request) => [keyOf(request), this.take(request)]));
    // A failure is reported by whoever takes the page.
    for (const page of this.#asked.values()) page.catch(() => {});
  }

  take(request: PageRequest): Promise<EventsPage> {
    const page = this.#asked.get(keyOf(request)) ?? this.#api.events(request.since, request.limit);
    this.#asked.delete(keyOf(request));
    return page;
  }
}

import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { readEnvelope } from '../log/envelope.ts';
import { LIMITS, type Limits } from '../log/limits.ts';
import { Context } from '../state/context.ts';
import { Store } from '../state/store.ts';

/** Small segments, so that a few events already span several. */
export const SMALL: Limits = { ...LIMITS, segmentEvents: 7, pageEvents: 10 };

/** A store of events, given as values or as JSON text, numbered from 1. */
export function storeOf(events: readonly unknown[], limits = SMALL): Store {
  const store = new Store(limits);
  for (const event of events) {
    const text = typeof event === 'string' ? event : JSON.stringify(event);
    store.append({ seq: store.cursor + 1, text, value: JSON.parse(text) });
    store.keepWindow();
  }
  return store;
}

export function fixture(name: string): string {
  return readFileSync(new URL(`../../../../e2e/fixtures/${name}`, import.meta.url), 'utf8');
}

/** What the real programs published. */
export function recordedStore(): Store {
  const lines = fixture('events.jsonl').trim().split('\n');
  return storeOf(lines.map((line) => readEnvelope(line)?.text));
}

/** The clock stands still, so no answer is cut short. */
export function contextOf(store: Store, at?: number, now = Date.now()): Context {
  return new Context(store, { at, isUtc: true }, { now: () => now }, now);
}

/** Its time is up as soon as it has begun. */
export function hurriedContextOf(store: Store): Context {
  let now = Date.now();
  return new Context(store, { at: undefined, isUtc: true }, { now: () => (now += 1000) }, now);
}

/** What reached the server from one of the real fleets. */
export function realFleetStore(name: 'real-fleet' | 'ci-fleet' = 'real-fleet'): Store {
  const path = new URL(`../../../../e2e/fixtures/${name}/stream.jsonl.gz`, import.meta.url);
  const lines = gunzipSync(readFileSync(path)).toString().trim().split('\n');
  return storeOf(
    lines.map((line) => readEnvelope(line)?.text),
    { ...LIMITS, segmentEvents: 100 },
  );
}

const LONG_AFTER = Date.UTC(2040, 0, 1);

/** As a file is seen: its present is its last event. */
export const fileContextOf = (store: Store, at?: number): Context =>
  new Context(store, { at, isUtc: true }, { now: () => LONG_AFTER }, undefined);

/** One of the gzipped histories in `e2e/fixtures/faults/`. */
export function faultStore(name: string): Store {
  const path = new URL(`../../../../e2e/fixtures/faults/${name}.jsonl.gz`, import.meta.url);
  const lines = gunzipSync(readFileSync(path)).toString().trim().split('\n');
  return storeOf(lines.map((line) => readEnvelope(line)?.text));
}

import type { RunRecord } from '../../cellos/runs/record.ts';
import { type Check, type Verdict, verdictOf } from '../../cellos/signatures/checks.ts';
import { KeyFileError, type Keys, parseKeyFile } from '../../cellos/signatures/key-file.ts';
import { Pause } from '../../lib/clock.ts';
import { sha256Of } from '../../lib/sha256.ts';
import type { Packers } from '../intake/packers.ts';
import { type EventRef, seqAt, textAt } from '../log/segment.ts';
import type { KeyFile } from '../state/checks.ts';
import type { Store } from '../state/store.ts';
import { countVerifiedCopies } from './copies.ts';
import { firstPending } from './pending.ts';

/** Small, so that an event that comes on screen never waits long for a free worker. */
const BATCH_EVENTS = 256;
/** Enough to keep the workers busy while this thread answers the page. */
const BATCHES_AT_ONCE = 4;
const PROGRESS_MS = 1000;
const BUSY_WAIT_MS = 100;

/** How many stores are checked: the loaded history, and the old history fetched for a time range, moment and run. */
const MOST_STORES = 4;

/** The progress of checking a store's signatures. `Checker.status` gives undefined until there are keys. */
export interface SignatureStatus extends KeyFile {
  signed: number;
  pending: number;
  /** The operator has said that every run must be signed. */
  isRequired: boolean;
  /** The verdicts of the finished checks. */
  counts: Partial<Record<Verdict, number>>;
}

interface CheckerHost {
  /** True while events load or flood in. Off-screen checks then pause, as they cost five times as much as loading. */
  isBusy(): boolean;
  changed(): void;
  packers: Packers;
}

interface Batch {
  store: Store;
  refs: EventRef[];
  isOnScreen: boolean;
}

/** Checks the signatures of the stores that are looked at: what is on screen first, then the newest. */
export class Checker {
  isRequired = false;
  readonly #host: CheckerHost;
  #keys: { file: KeyFile; bytes: Keys } | undefined;
  /** The most recently used store first. Weak, so that a closed file can be garbage-collected. */
  #stores: WeakRef<Store>[] = [];
  readonly #underWay = new Set<Batch>();
  /** The pause between polls in `finish`. It is cut short whenever a batch is done. */
  readonly #progress = new Pause();
  #toldAt = 0;

  constructor(host: CheckerHost) {
    this.#host = host;
  }

  /** Replaces the keys. Returns the reason if the file is refused, and then keeps the old keys. */
  async setKeys(name: string, text: string): Promise<string | undefined> {
    let keys: Keys;
    try {
      keys = parseKeyFile(text);
    } catch (error) {
      if (error instanceof KeyFileError) return `Its keys cannot be used: ${error.message}`;
      throw error;
    }
    const described = [...keys].map(async ([id, bytes]) => ({ id, fingerprint: await sha256Of(bytes) }));
    const file = { name, keys: await Promise.all(described) };
    this.#keys = { file, bytes: keys };
    this.#underWay.clear();
    this.#host.changed();
    return undefined;
  }

  /** Call before a question. Puts the store first in line for checks, and drops its verdicts if the keys changed. */
  attend(store: Store): void {
    if (this.#stores[0]?.deref() !== store) {
      const others = this.#stores.filter((other) => (other.deref() ?? store) !== store);
      this.#stores = [new WeakRef(store), ...others].slice(0, MOST_STORES);
    }
    const { checks } = store;
    checks.isRequired = this.isRequired;
    if (checks.keyFile === this.#keys?.file) return;
    if (checks.keyFile) forgetVerdicts(store);
    checks.startOver(this.#keys?.file);
  }

  work(): void {
    while (this.#keys && this.#underWay.size < BATCHES_AT_ONCE) {
      const batch = this.#nextBatch();
      if (!batch) return;
      this.#underWay.add(batch);
      void this.#check(batch, this.#keys.bytes);
    }
  }

  /** Waits until the events that the store has now are checked, or for `longestMs`. */
  async finish(store: Store, longestMs = Infinity): Promise<void> {
    const { cursor } = store;
    const until = Date.now() + longestMs;
    for (this.attend(store); firstPending(store) <= cursor && Date.now() < until; this.attend(store)) {
      this.work();
      await this.#progress.wait(BUSY_WAIT_MS);
    }
  }

  status(store: Store): SignatureStatus | undefined {
    if (!this.#keys) return undefined;
    const { isRequired } = this;
    const status: SignatureStatus = { ...this.#keys.file, signed: 0, pending: 0, counts: {}, isRequired };
    for (const segment of store.log.segments()) {
      for (const [check, { length }] of store.checks.rowsIn(segment)) {
        if (check !== 'unsigned') status.signed += length;
        if (check === 'pending') status.pending += length;
        else status.counts[verdictOf(check)] = (status.counts[verdictOf(check)] ?? 0) + length;
      }
    }
    return status;
  }

  #nextBatch(): Batch | undefined {
    const stores = this.#stores
      .flatMap((store) => store.deref() ?? [])
      .filter((store) => store.checks.keyFile === this.#keys?.file);
    for (const store of stores) {
      const { checks } = store;
      const refs = this.#stillToDo(store, [...checks.wanted.values()]);
      checks.wanted.clear();
      if (refs.length > 0) return { store, refs, isOnScreen: true };
    }
    if (this.#host.isBusy()) return undefined;
    for (const store of stores) {
      // Older history may have brought an unsigned copy of an event that has already verified.
      if (countVerifiedCopies(store)) this.#host.changed();
      for (const segment of store.log.segments().toReversed()) {
        const pending = store.checks
          .rowsIn(segment)
          .get('pending')
          ?.map((row) => ({ segment, row }));
        const refs = this.#stillToDo(store, pending ?? []);
        if (refs.length > 0) return { store, refs: refs.slice(-BATCH_EVENTS), isOnScreen: false };
      }
    }
    return undefined;
  }

  #stillToDo(store: Store, refs: readonly EventRef[]): EventRef[] {
    if (refs.length === 0) return [];
    const { checks } = store;
    const taken = new Set(
      [...this.#underWay].flatMap((one) => (one.store === store ? one.refs.map(seqAt) : [])),
    );
    return refs.filter((ref) => checks.at(ref) === 'pending' && !taken.has(seqAt(ref)));
  }

  async #check(batch: Batch, keys: Keys): Promise<void> {
    const { store, refs, isOnScreen } = batch;
    const results = await this.#host.packers
      .run('checkSignatures', keys, refs.map(textAt))
      .catch((): Check[] => refs.map(() => 'unable'));
    // The keys were replaced while the batch ran.
    if (!this.#underWay.delete(batch)) return;
    record(store, refs, results);
    countVerifiedCopies(store);
    this.work();
    this.#progress.skip();
    const now = Date.now();
    if (!isOnScreen && this.#underWay.size > 0 && now - this.#toldAt < PROGRESS_MS) return;
    this.#toldAt = now;
    this.#host.changed();
  }
}

function record(store: Store, refs: readonly EventRef[], results: readonly Check[]): void {
  const { checks } = store;
  const runs = new Set<RunRecord>();
  store.cells.settle();
  for (const [index, seq] of refs.map(seqAt).entries()) {
    const check = results[index] as Check;
    // The segment may have been replaced while the batch ran.
    const ref = store.log.find(seq);
    checks.set(seq, check, ref?.segment);
    const mark = ref?.segment.marks[ref.row];
    if (mark) mark.verdict = verdictOf(check);
    if (mark?.run) runs.add(mark.run);
  }
  store.cells.rejudge(runs);
}

function forgetVerdicts(store: Store): void {
  const runs = new Set<RunRecord>();
  for (const { marks } of store.log.segments()) {
    for (const mark of marks) {
      if (!mark?.verdict) continue;
      mark.verdict = undefined;
      if (mark.run) runs.add(mark.run);
    }
  }
  store.cells.rejudge(runs);
}

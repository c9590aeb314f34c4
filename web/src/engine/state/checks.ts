import { SIGNED_ENVELOPE } from '../../cellos/event.ts';
import type { Check } from '../../cellos/signatures/checks.ts';
import { pushTo } from '../../lib/lists.ts';
import { weakMemo } from '../../lib/memo.ts';
import { scanPaths } from '../log/scans.ts';
import type { EventRef, Segment } from '../log/segment.ts';

const MOST_WANTED = 2000;

/** A 1 for each row that is a signed envelope. */
const signedMaskOf = weakMemo(scanPaths(['type'], (type) => type === SIGNED_ENVELOPE));

export interface KeyFile {
  name: string;
  /** Each key's id, and the SHA-256 of its 32 bytes in hex. */
  keys: { id: string; fingerprint: string }[];
}

/** The results of one store's signature checks, by `seq`. The `Checker` fills them in. */
export class Checks {
  /** The keys that the results are for. */
  keyFile: KeyFile | undefined;
  /** The operator has said that every run must be signed. */
  isRequired = false;
  /** Changes whenever a result may have changed. */
  version = 0;
  /** Pending events that an answer has shown, by `seq`. They are checked first. */
  readonly wanted = new Map<number, EventRef>();
  /** The segments that `countVerifiedCopies` has finished with, and so skips. */
  weighed = new WeakSet<Segment>();
  readonly #bySeq = new Map<number, Check>();
  #tallies = new WeakMap<Segment, Map<Check, number[]>>();

  at({ segment, row }: EventRef): Check {
    if (!signedMaskOf(segment)[row]) return 'unsigned';
    if (!this.keyFile) return 'no-keys';
    return this.#bySeq.get(segment.seqs[row] as number) ?? 'pending';
  }

  /** As `at`, and moves a pending event to the front of the queue, because it is about to be shown. */
  shownAt(ref: EventRef): Check {
    const check = this.at(ref);
    if (check === 'pending' && this.wanted.size < MOST_WANTED)
      this.wanted.set(ref.segment.seqs[ref.row] as number, ref);
    return check;
  }

  /** A segment's signed rows, grouped by their check's result. It is the same map until a result changes. */
  rowsIn(segment: Segment): ReadonlyMap<Check, readonly number[]> {
    const known = this.#tallies.get(segment);
    if (known) return known;
    const rows = new Map<Check, number[]>();
    const mask = signedMaskOf(segment);
    for (let row = mask.indexOf(1); row !== -1; row = mask.indexOf(1, row + 1))
      pushTo(rows, this.at({ segment, row }), row);
    this.#tallies.set(segment, rows);
    return rows;
  }

  /** Records the result for event `seq`. `segment` holds that event, and loses its cached `rowsIn`. */
  set(seq: number, check: Check, segment: Segment | undefined): void {
    this.#bySeq.set(seq, check);
    if (segment) this.#tallies.delete(segment);
    this.version++;
  }

  forgetBefore(seq: number): void {
    for (const checked of this.#bySeq.keys()) if (checked < seq) this.#bySeq.delete(checked);
  }

  startOver(keyFile: KeyFile | undefined): void {
    this.keyFile = keyFile;
    this.#bySeq.clear();
    this.#tallies = new WeakMap();
    this.weighed = new WeakSet();
    this.version++;
  }
}

import { hasLapsed, lapsed } from '../../cellos/cell.ts';
import type { RunRecord } from '../../cellos/runs/record.ts';
import { isListedAs, type Listing, type Run, runOf } from '../../cellos/runs/run.ts';
import { Step } from '../../cellos/runs/steps.ts';
import { weakMemo } from '../../lib/memo.ts';
import type { Ranges } from '../log/ranges.ts';
import type { CellEntry } from './cell-entry.ts';

export interface Moment {
  /** Just after this event; undefined for the present. */
  at: number | undefined;
  now: number | undefined;
}

/** Runs that began near each other, sorted by first `seq`. A chunk never changes, so it can be a cache key. */
export type RunChunk = readonly Run[];

/** Runs, oldest first, in arrays that never change. */
export type Parts = readonly RunChunk[];

export interface LoadedRun {
  entry: CellEntry;
  record: RunRecord;
}

interface View {
  chunk: RunChunk;
  at: number | undefined;
  firstLoaded: number;
  /** The view is valid while `now` is from `after` to `until`. Outside that, other runs have lapsed to `unknown`. */
  after: number;
  until: number;
}

interface Block {
  readonly index: number;
  /** By the `seq` of their first events. */
  readonly runs: Map<number, LoadedRun>;
  changedAt: number;
  /** Whether the server's list completes one of these runs. The past ignores the list, and so needs its own view. */
  hasListing: boolean;
  present?: View;
  past?: View;
}

const lapsedOf = weakMemo(lapsed<Run>);

function asOf(run: Run, now: number | undefined): Run {
  return hasLapsed(run, now) ? lapsedOf(run) : run;
}

/** Every loaded run, now and at any earlier `seq`. A new event remakes one chunk, however many runs there are. */
export class RunIndex {
  readonly #gaps: Ranges;
  readonly #byIndex = new Map<number, Block>();
  readonly #seqsPerBlock: number;

  constructor(gaps: Ranges, seqsPerBlock: number) {
    this.#seqsPerBlock = seqsPerBlock;
    this.#gaps = gaps;
  }

  touch(entry: CellEntry, record: RunRecord): void {
    const index = Math.floor(record.first.seq / this.#seqsPerBlock);
    let block = this.#byIndex.get(index);
    if (!block) {
      block = { index, runs: new Map(), changedAt: 0, hasListing: false };
      this.#byIndex.set(index, block);
    }
    record.judged = undefined;
    if (block.runs.get(record.first.seq)?.record !== record)
      block.runs.set(record.first.seq, { entry, record });
    block.changedAt = Math.max(block.changedAt, record.changedAt);
    block.hasListing ||= this.#listingOf(entry, record) !== undefined;
    block.present = undefined;
    block.past = undefined;
  }

  remove(record: RunRecord): void {
    const block = this.#blockAt(record.first.seq);
    if (block?.runs.get(record.first.seq)?.record !== record) return;
    block.runs.delete(record.first.seq);
    block.present = undefined;
    block.past = undefined;
    if (block.runs.size === 0) this.#byIndex.delete(block.index);
  }

  /** The runs of that moment, in chunks, oldest first. Runs with no event from `firstLoaded` on are left out. */
  chunks(moment: Moment, firstLoaded: number): RunChunk[] {
    const { at = Infinity } = moment;
    return [...this.#byIndex.values()]
      .sort((a, b) => a.index - b.index)
      .filter(({ index }) => index * this.#seqsPerBlock <= at)
      .map((block) => this.#viewOf(block, moment, firstLoaded).chunk)
      .filter(({ length }) => length > 0);
  }

  /** The run whose first event has this `seq`, even if that event has been evicted from the log. */
  beginningAt(seq: number): LoadedRun | undefined {
    return this.#blockAt(seq)?.runs.get(seq);
  }

  /** The run as it stood at that moment, by which it must have begun. */
  runOf(entry: CellEntry, record: RunRecord, { at, now }: Moment): Run {
    const gaps = this.#gaps;
    const hasGap = (after: number, upTo = at ?? Infinity): boolean => gaps.hasBetween(after, upTo);
    const listing = at === undefined && record.judged ? undefined : this.#listingOf(entry, record);
    if (at !== undefined && (listing || record.changedAt > at || gaps.hasBetween(at, Infinity)))
      return asOf(runOf(entry.id, record.upTo(at), hasGap), now);
    record.judged ??= runOf(entry.id, record, hasGap, listing);
    return asOf(record.judged, now);
  }

  #blockAt(seq: number): Block | undefined {
    return this.#byIndex.get(Math.floor(seq / this.#seqsPerBlock));
  }

  /**
   * The cell's entry in the server's list, if that entry supplies a start or an end that the run's events lack.
   * Undefined for a cell with several runs, because the server keeps only one entry for each cell.
   */
  #listingOf({ listed, listedAt, runs }: CellEntry, record: RunRecord): Listing | undefined {
    if (!listed || runs.length !== 1) return undefined;
    const lacksStart = record.first.step > Step.started;
    const lacksEnd = !record.destroyed && (listed.phase === 'destroyed' || this.#gaps.all.length > 0);
    return (lacksStart || lacksEnd) && isListedAs(record, listed)
      ? { cell: listed, asOf: listedAt }
      : undefined;
  }

  #viewOf(block: Block, moment: Moment, firstLoadedOfAll: number): View {
    const { at: asked = Infinity, now = -Infinity } = moment;
    const isSameAsPresent =
      asked === Infinity ||
      (block.changedAt <= asked && !block.hasListing && !this.#gaps.hasBetween(asked, Infinity));
    const at = isSameAsPresent ? undefined : asked;
    const firstLoaded = block.index * this.#seqsPerBlock < firstLoadedOfAll ? firstLoadedOfAll : 0;
    const kept = isSameAsPresent ? block.present : block.past;
    if (kept && kept.at === at && kept.firstLoaded === firstLoaded && kept.after <= now && now <= kept.until)
      return kept;

    const chunk: Run[] = [];
    const view = { chunk, at, firstLoaded, after: -Infinity, until: Infinity };
    for (const { record, entry } of block.runs.values()) {
      if (record.first.seq > asked || record.last.seq < firstLoaded) continue;
      const run = this.runOf(entry, record, { at, now });
      const { lapsesAt } = run;
      chunk.push(run);
      if (lapsesAt === undefined || run.doubt === 'overtaken') continue;
      if (now > lapsesAt) view.after = Math.max(view.after, lapsesAt + 1);
      else view.until = Math.min(view.until, lapsesAt);
    }
    chunk.sort((a, b) => a.firstSeq - b.firstSeq);
    block[isSameAsPresent ? 'present' : 'past'] = view;
    return view;
  }
}

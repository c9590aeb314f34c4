import {
  type Beginning,
  beganWithin,
  type Formation,
  isListedAs,
  isOver,
  type Life,
  type ListedFormation,
  type Manifest,
  type PhaseMark,
} from '../../cellos/formation.ts';
import { pushTo } from '../../lib/lists.ts';
import { countUpTo, insertBySeq } from '../../lib/sorted.ts';
import type { Ranges } from '../log/ranges.ts';

export interface FormationEntry {
  readonly id: string;
  marks: PhaseMark[];
  listed: ListedFormation | undefined;
  listedAt: number;
  /** Kept after a restart makes the server forget it, since a formation's manifest never changes. */
  manifest: Manifest | undefined;
}

/** Every formation, now and at any earlier `seq`. */
export class FormationIndex {
  readonly entries = new Map<string, FormationEntry>();
  /** Changes when a formation or a manifest appears, or a formation's life begins or ends. */
  membershipVersion = 0;
  /** How many formations were evicted to keep within the limit. */
  dropped = 0;
  readonly #byMember = new Map<string, FormationEntry[]>();
  readonly #gaps: Ranges;

  constructor(gaps: Ranges) {
    this.#gaps = gaps;
  }

  add(id: string, mark: PhaseMark): void {
    const { marks } = this.#entry(id);
    insertBySeq(marks, mark);
    if (marks[0] === mark || marks.some(({ phase }) => isOver(phase))) this.membershipVersion++;
  }

  remove(id: string, seq: number): void {
    const entry = this.#entry(id);
    entry.marks = entry.marks.filter((mark) => mark.seq !== seq);
  }

  list(formations: readonly ListedFormation[], asOf: number): void {
    // The server lists every formation, so this restores those that were evicted.
    this.dropped = 0;
    for (const listed of formations) {
      const entry = this.#entry(listed.id);
      const hasNewLife = entry.marks.length === 0 && entry.listed?.state !== listed.state;
      if (hasNewLife || entry.listed?.name !== listed.name) this.membershipVersion++;
      entry.listed = listed;
      entry.listedAt = asOf;
      if (entry.manifest || !listed.manifest) continue;
      entry.manifest = listed.manifest;
      this.membershipVersion++;
      for (const { id } of listed.manifest.members) {
        pushTo(this.#byMember, id, entry);
      }
    }
  }

  /** The formations that have a member with the cell's id (or else its `specId`), and were alive when the run began. */
  formationsOf(cell: { id: string; specId?: string } & Beginning, at: number | undefined): Formation[] {
    const entries = this.#byMember.get(cell.id) ?? this.#byMember.get(cell.specId ?? '') ?? [];
    return entries.flatMap((entry) =>
      beganWithin(this.lifeOf(entry.id, at), cell) ? (this.stateOf(entry, at) ?? []) : [],
    );
  }

  /** When the formation began and ended. A failure is not its end if it has run again by event `at`. */
  lifeOf(id: string, at = Infinity): Life {
    const { marks: all = [], listed } = this.entries.get(id) ?? {};
    const marks = all.slice(0, countUpTo(all, at));
    const end = marks[marks.findLastIndex(({ phase }) => !isOver(phase)) + 1];
    const endedBeforeLoaded = all.length === 0 && listed !== undefined && isOver(listed.state);
    return {
      from: all[0]?.phase === 'pending' ? all[0] : { seq: 0 },
      to: end ?? { seq: endedBeforeLoaded ? 0 : Infinity },
    };
  }

  find(idOrName: string): FormationEntry | undefined {
    const named = (entry: FormationEntry): boolean => this.stateOf(entry, undefined)?.name === idOrName;
    return this.entries.get(idOrName) ?? [...this.entries.values()].findLast(named);
  }

  all(at: number | undefined): Formation[] {
    return [...this.entries.values()].flatMap((entry) => this.stateOf(entry, at) ?? []);
  }

  /** The formation now, or just after event `at`. Undefined if it had not been created by then. */
  stateOf(entry: FormationEntry, at: number | undefined): Formation | undefined {
    const { id, marks, listed, listedAt, manifest } = entry;
    const upTo = at ?? Number.POSITIVE_INFINITY;
    const mark = marks[countUpTo(marks, upTo) - 1];
    if (at !== undefined && !mark && marks[0]?.phase === 'pending') return undefined;
    const formation: Formation = {
      id,
      name: listed?.name ?? marks.findLast(({ name }) => name)?.name ?? id,
      state: mark?.phase ?? 'unknown',
      mark,
      memberCount: manifest?.members.length ?? marks.find((known) => known.memberCount)?.memberCount,
    };
    let knownAt = mark?.seq ?? 0;
    if (at === undefined && listed && listedAt >= knownAt) {
      // The last event has more detail than the list, which wins only if it disagrees or a gap may hide a later phase.
      const agrees = isListedAs(formation.state, listed.state);
      const isLastWord = isOver(formation.state) || !this.#gaps.hasBetween(knownAt, listedAt);
      if (!agrees || !isLastWord) Object.assign(formation, { state: listed.state, mark: undefined });
      knownAt = listedAt;
    }
    const isDoubted = !isOver(formation.state) && this.#gaps.hasBetween(knownAt, upTo);
    return isDoubted ? { ...formation, state: 'unknown', mark: undefined } : formation;
  }

  /**
   * Forgets phases from before `firstLoaded`, except the last. Past `limit`, evicts formations with no loaded
   * event: finished ones first, oldest first.
   */
  trim(firstLoaded: number, limit: number): void {
    const leaving: { entry: FormationEntry; rank: number }[] = [];
    for (const entry of this.entries.values()) {
      entry.marks.splice(0, countUpTo(entry.marks, firstLoaded - 1) - 1);
      const lastSeq = entry.marks.at(-1)?.seq ?? 0;
      const formation = lastSeq < firstLoaded && this.entries.size > limit && this.stateOf(entry, undefined);
      if (formation) leaving.push({ entry, rank: lastSeq + (isOver(formation.state) ? 0 : firstLoaded) });
    }
    for (const { entry } of leaving.sort((a, b) => a.rank - b.rank).slice(0, this.entries.size - limit)) {
      this.entries.delete(entry.id);
      this.dropped++;
      this.membershipVersion++;
      for (const { id } of entry.manifest?.members ?? []) {
        const others = this.#byMember.get(id)?.filter((other) => other !== entry) ?? [];
        if (others.length > 0) this.#byMember.set(id, others);
        else this.#byMember.delete(id);
      }
    }
  }

  #entry(id: string): FormationEntry {
    let entry = this.entries.get(id);
    if (!entry) {
      entry = { id, marks: [], listed: undefined, listedAt: 0, manifest: undefined };
      this.entries.set(id, entry);
      this.membershipVersion++;
    }
    return entry;
  }
}

import {
  type Formation,
  type ListedFormation,
  type Manifest,
  type PhaseMark,
  serverStatusOf,
} from '../../cellos/formation.ts';
import { pushTo } from '../../lib/push-to.ts';
import { countUpTo, insertBySeq } from '../../lib/sorted.ts';
import type { Ranges } from '../log/ranges.ts';

export interface FormationEntry {
  readonly id: string;
  marks: PhaseMark[];
  listed: ListedFormation | undefined;
  listedAt: number;
  /** Kept when a restart makes the server forget it: a formation's manifest never changes. */
  manifest: Manifest | undefined;
}

const isFinal = ({ state }: Formation): boolean =>
  state === 'succeeded' || state === 'failed' || state === 'cancelled';

/** Every formation, now and at any earlier `seq`. */
export class FormationIndex {
  readonly entries = new Map<string, FormationEntry>();
  /** Changes when a formation or a manifest appears. */
  membershipVersion = 0;
  /** How many formations have left to keep within the limit. */
  dropped = 0;
  readonly #byMember = new Map<string, FormationEntry[]>();
  readonly #gaps: Ranges;

  constructor(gaps: Ranges) {
    this.#gaps = gaps;
  }

  add(id: string, mark: PhaseMark): void {
    const { marks } = this.#entry(id);
    insertBySeq(marks, mark);
    // Its first event tells from when it exists.
    if (marks[0] === mark) this.membershipVersion++;
  }

  remove(id: string, seq: number): void {
    const entry = this.#entry(id);
    entry.marks = entry.marks.filter((mark) => mark.seq !== seq);
  }

  list(formations: readonly ListedFormation[], asOf: number): void {
    // The server lists every formation, so those that had left are back.
    this.dropped = 0;
    for (const listed of formations) {
      const entry = this.#entry(listed.id);
      if (entry.listed?.name !== listed.name) this.membershipVersion++;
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

  /** CellOS links no cell to a formation. These are the formations with a member of the same name. */
  formationsOf(cell: { id: string; specId?: string }, at: number | undefined): Formation[] {
    const entries = this.#byMember.get(cell.id) ?? this.#byMember.get(cell.specId ?? '');
    return entries?.flatMap((entry) => this.stateOf(entry, at) ?? []) ?? [];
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
      // Prefer the event, which has more detail, unless the server's status differs or later events
      // were missed.
      const agrees = serverStatusOf(formation.state) === listed.state;
      const isLastWord = isFinal(formation) || !this.#gaps.hasBetween(knownAt, listedAt);
      if (!agrees || !isLastWord) Object.assign(formation, { state: listed.state, mark: undefined });
      knownAt = listedAt;
    }
    const isDoubted = !isFinal(formation) && this.#gaps.hasBetween(knownAt, upTo);
    return isDoubted ? { ...formation, state: 'unknown', mark: undefined } : formation;
  }

  /** Forgets phases from before `firstLoaded`, but never the last. Past `limit`, formations with no loaded event leave. */
  trim(firstLoaded: number, limit: number): void {
    const leaving: { entry: FormationEntry; rank: number }[] = [];
    for (const entry of this.entries.values()) {
      entry.marks.splice(0, countUpTo(entry.marks, firstLoaded - 1) - 1);
      const lastSeq = entry.marks.at(-1)?.seq ?? 0;
      const formation = lastSeq < firstLoaded && this.entries.size > limit && this.stateOf(entry, undefined);
      // Those that are over leave first.
      if (formation) leaving.push({ entry, rank: lastSeq + (isFinal(formation) ? 0 : firstLoaded) });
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

import type { Actor } from '../../cellos/authority/actor.ts';
import { CAUSE_NAMES, CAUSES, type Cause } from '../../cellos/causes.ts';
import { SIGNED_ENVELOPE } from '../../cellos/event.ts';
import { VERDICTS, type Verdict, verdictOf } from '../../cellos/signatures/checks.ts';
import { weakMemo } from '../../lib/memo.ts';
import { type Scan, scanAll, scanAny, scanNot, scanPaths, scanRows } from '../log/scans.ts';
import type { Segment } from '../log/segment.ts';
import { rowsUpTo } from '../log/segment.ts';
import type { TimeFrame } from '../state/context.ts';
import type { FormationEntry } from '../state/formation-index.ts';
import type { Store } from '../state/store.ts';
import { scanCommands, scanShown, scanTypes } from './free-text.ts';
import type { Query, Term } from './parse.ts';
import { QueryError } from './query-error.ts';
import { textTest } from './text-test.ts';
import {
  isComparison,
  isRelativeTime,
  numberTest,
  numberTestOrNone,
  oneOf,
  prefixOf,
  quantityOf,
  timeOfDayTest,
  timeTest,
  wholeOrGlob,
} from './values.ts';

export const EVENT_FLAGS = ['failure', 'human', 'signed', 'copy'] as const;

/** Fields that are another name for paths in the event. */
export const FIELD_PATHS = new Map([
  ['cell', ['data.cellid']],
  ['spec', ['data.specid']],
  ['run', ['data.runid']],
]);
const FORMATION_IDS = ['data.formationid', 'data.formation_id'];
const ATTRIBUTE = /^(data|id|source|subject|specversion|datacontenttype|auth(type|id|claims))(\.|$)/;

/** What a compiled query's answers depend on, besides the events themselves. */
export type Dependency = 'clock' | 'membership' | 'findings' | 'runs' | 'signatures';

export interface Compiler {
  store: Store;
  frame: TimeFrame;
  depends: Set<Dependency>;
}

function scanActors(test: (actor: Actor) => boolean): Scan {
  const passes = weakMemo(test);
  return ({ actors, actorCodes }) => {
    const verdicts = actors.map((actor) => (passes(actor) ? 1 : 0));
    const mask = new Uint8Array(actorCodes.length);
    if (!verdicts.includes(1)) return mask;
    for (let row = 0; row < mask.length; row++) mask[row] = verdicts[actorCodes[row] as number] as number;
    return mask;
  };
}

/** Rows with the cause, or with any cause. */
function scanCauses(store: Store, wanted: Cause | undefined): Scan {
  return (segment: Segment) => {
    const mask = new Uint8Array(segment.length);
    for (const [row, causes] of segment.causes) if (!wanted || causes.includes(wanted)) mask[row] = 1;
    if (wanted && wanted !== 'unrevoked') return mask;
    for (const seq of store.unrevoked.between(segment.firstSeq, segment.lastSeq)) {
      mask[rowsUpTo(segment, seq) - 1] = 1;
    }
    return mask;
  };
}

/** An event that waits for its check has no verdict yet. */
function scanVerdicts(store: Store, wanted: Verdict): Scan {
  return (segment) => {
    const mask = new Uint8Array(segment.length).fill(Number(wanted === 'none'));
    for (const [check, rows] of store.checks.rowsIn(segment)) {
      const matches = Number(check !== 'pending' && verdictOf(check) === wanted);
      for (const row of rows) mask[row] = matches;
    }
    return mask;
  };
}

/** A formation's own events, and those of cells that are named like its members. */
export function scanFormations(entries: readonly FormationEntry[]): Scan {
  const ids = new Set(entries.map(({ id }) => id));
  const members = new Set(entries.flatMap(({ manifest }) => manifest?.members.map(({ id }) => id) ?? []));
  return scanAny([
    scanPaths([...FORMATION_IDS, 'subject'], (id) => ids.has(id)),
    scanPaths(['data.cellid', 'data.specid'], (id) => members.has(id)),
  ]);
}

/** The events of the run that begins with this `seq`. */
export function scanRun({ cells }: Store, firstSeq: number): Scan {
  return (segment) => {
    const record = cells.runBeginningAt(firstSeq)?.record;
    const isNear = record && segment.lastSeq >= firstSeq && segment.firstSeq <= record.last.seq;
    if (!isNear) return new Uint8Array(segment.length);
    return scanRows(({ marks }, row) => marks[row]?.run === record)(segment);
  };
}

function scanPath(term: Term, path: string): Scan {
  const asNumber = isComparison(term) ? numberTest(term) : term.isQuoted ? undefined : numberTestOrNone(term);
  const asText = isComparison(term) ? () => false : wholeOrGlob(term);
  // A number may come as a string. Only a comparison reads it so: the id "007" is not 7.
  const isSpan = asNumber !== undefined && (isComparison(term) || term.value.includes('..'));
  const scan = scanPaths(
    [path],
    (text, isString) => {
      const quantity = !asNumber || (isString && !isSpan) ? undefined : quantityOf(text);
      return quantity === undefined ? asText(text) : asNumber?.(quantity) === true;
    },
    isSpan ? '' : prefixOf(term),
  );
  return path === 'data.argv' ? scanAny([scan, scanCommands(term, asText)]) : scan;
}

/** Also by the words beside the sentence: who acted, the cause, the time of day and `#seq`. */
function scanFreeText(term: Term, { store, frame, depends }: Compiler): Scan {
  const test = textTest(term);
  const scans = [scanShown(term), scanActors(({ label }) => test(label))];
  for (const cause of CAUSE_NAMES.filter((name) => test(CAUSES[name].label))) {
    if (cause === 'unrevoked') depends.add('findings');
    scans.push(scanCauses(store, cause));
  }
  const isAtTime = timeOfDayTest(term.value, frame);
  if (isAtTime) scans.push(scanRows(({ times }, row) => isAtTime(times[row] as number)));
  const seq = Number(/^#(\d+)$/.exec(term.value)?.[1]);
  if (seq) scans.push(scanRows(({ seqs }, row) => seqs[row] === seq));
  return scanAny(scans);
}

function scanTerm(term: Term, compiler: Compiler): Scan {
  const { store, frame, depends } = compiler;
  const { field, value } = term;
  const matches = wholeOrGlob(term);
  switch (field) {
    case undefined:
      return scanFreeText(term, compiler);
    case 'type':
      return scanTypes(textTest(term));
    case 'who':
      return scanActors((actor) => actor.links.some(matches) || matches(actor.label));
    case 'formation': {
      depends.add('membership');
      const named = store.formations.all(undefined).filter(({ id, name }) => matches(id) || matches(name));
      const entries = named.flatMap(({ id }) => store.formations.entries.get(id) ?? []);
      return scanAny([scanFormations(entries), scanPaths([...FORMATION_IDS, 'data.formationname'], matches)]);
    }
    case 'seq': {
      const test = numberTest(term);
      return scanRows(({ seqs }, row) => test(seqs[row] as number));
    }
    case 'time': {
      if (isRelativeTime(term)) depends.add('clock');
      const test = timeTest(term, frame);
      return scanRows(({ times }, row) => test(times[row] as number));
    }
    case 'cause':
      depends.add('findings');
      return scanCauses(store, oneOf(term, CAUSE_NAMES));
    case 'signature': {
      depends.add('signatures');
      return scanVerdicts(store, oneOf(term, VERDICTS));
    }
    case 'is': {
      const flag = oneOf(term, EVENT_FLAGS);
      if (flag === 'human') return scanActors((actor) => actor.isHuman);
      if (flag === 'copy') return scanRows(({ copies }, row) => copies.has(row));
      if (flag === 'signed') return scanPaths(['type'], (type) => type === SIGNED_ENVELOPE);
      depends.add('findings');
      return scanCauses(store, undefined);
    }
    case 'state':
    case 'name':
      throw new QueryError(`${field}: filters cells and formations. Try type:, cell: or is:failure`, term);
  }
  const paths = FIELD_PATHS.get(field);
  if (paths) return scanPaths(paths, matches, prefixOf(term));
  // `tool:apply` or `sha256:1f…` may be meant as a path, or as text.
  const isSurelyPath = ATTRIBUTE.test(field) || isComparison(term);
  return isSurelyPath
    ? scanPath(term, field)
    : scanAny([scanPath(term, field), scanShown({ ...term, value: `${field}:${value}` })]);
}

export function hasFreeText(query: Query): boolean {
  if (query.kind === 'term') return query.field === undefined;
  return query.kind === 'not' ? hasFreeText(query.part) : query.parts.some(hasFreeText);
}

export function compileEventQuery(query: Query, compiler: Compiler): Scan {
  if (query.kind === 'term') return scanTerm(query, compiler);
  if (query.kind === 'not') return scanNot(compileEventQuery(query.part, compiler));
  // Free text is the slowest, and is skipped where the terms before it match nothing.
  const scans = query.parts
    .toSorted((a, b) => Number(hasFreeText(a)) - Number(hasFreeText(b)))
    .map((part) => compileEventQuery(part, compiler));
  return query.kind === 'and' ? scanAll(scans) : scanAny(scans);
}

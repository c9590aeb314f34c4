import type { Actor } from '../../cellos/authority/actor.ts';
import { linkKeysOf } from '../../cellos/authority/link-keys.ts';
import { CAUSE_NAMES, CAUSES, type Cause } from '../../cellos/causes.ts';
import { SIGNED_ENVELOPE } from '../../cellos/event.ts';
import { beganWithin, type Formation } from '../../cellos/formation.ts';
import { VERDICTS, type Verdict, verdictOf } from '../../cellos/signatures/checks.ts';
import { boundedMemo, weakMemo } from '../../lib/memo.ts';
import { maskOf, type Scan, scanAll, scanAny, scanNot, scanPaths, scanRows } from '../log/scans.ts';
import { rowsUpTo, type Segment } from '../log/segment.ts';
import type { Context, Dependency } from '../state/context.ts';
import { FORMATIONS, MOMENT, RUNS, SIGNATURES, UNREVOKED } from '../state/context.ts';
import { isRunsFlag } from './fleet-fields.ts';
import { scanCommands, scanShown, scanTypes } from './free-text.ts';
import { EVENT_ATTRIBUTE, runTestOf } from './run-terms.ts';
import { textTest } from './text-test.ts';
import { hasFreeText, type Query, type Term } from './tree.ts';
import {
  isComparison,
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
const MOST_JOBS = 10_000;
const FORMATION_IDS = ['data.formationid', 'data.formation_id'];

function scanActors(test: (actor: Actor) => boolean): Scan {
  const passes = weakMemo(test);
  return ({ actors, actorCodes }) => maskOf(actors, actorCodes, passes);
}

/** Rows with the `wanted` cause of failure, or with any cause if `wanted` is undefined. */
function scanCauses(context: Context, wanted: Cause | undefined): Scan {
  const { store } = context;
  const hasUnrevoked = !wanted || wanted === 'unrevoked';
  if (hasUnrevoked) context.dependOn(UNREVOKED);
  return (segment: Segment) => {
    const mask = new Uint8Array(segment.length);
    for (const [row, causes] of segment.causes) if (!wanted || causes.includes(wanted)) mask[row] = 1;
    if (!hasUnrevoked) return mask;
    for (const seq of store.unrevoked.between(segment.firstSeq, segment.lastSeq)) {
      mask[rowsUpTo(segment, seq) - 1] = 1;
    }
    return mask;
  };
}

/** An event whose signature is still to be checked matches no verdict. */
function scanVerdicts(context: Context, wanted: Verdict): Scan {
  const { store } = context;
  context.dependOn(SIGNATURES);
  return (segment) => {
    const mask = new Uint8Array(segment.length).fill(Number(wanted === 'none'));
    for (const [check, rows] of store.checks.rowsIn(segment)) {
      const matches = Number(check !== 'pending' && verdictOf(check) === wanted);
      for (const row of rows) mask[row] = matches;
    }
    return mask;
  };
}

/** A formation's own events, and those of runs that began in its lifetime and have a member's name. */
function scanFormations(context: Context, isWanted: (formation: Formation) => boolean): Scan {
  const { formations } = context.store;
  context.dependOn(FORMATIONS);
  const entries = formations
    .all(context.at)
    .filter(isWanted)
    .flatMap(({ id }) => formations.entries.get(id) ?? []);
  const ids = new Set(entries.map(({ id }) => id));
  const ofMembers = entries.map(({ id, manifest }): Scan => {
    const members = new Set(manifest?.members.map((member) => member.id));
    const life = formations.lifeOf(id, context.at);
    const isInLife = scanRows(({ marks, seqs }, row) =>
      beganWithin(life, { firstSeq: marks[row]?.run?.first.seq ?? seqs[row] }),
    );
    return scanAll([scanPaths(['data.cellid', 'data.specid'], (name) => members.has(name)), isInLife]);
  });
  return scanAny([scanPaths([...FORMATION_IDS, 'subject'], (id) => ids.has(id)), ...ofMembers]);
}

/** The events of the run that begins with this `seq`, in a quarter of the time that testing every run takes. */
function scanRun(context: Context, firstSeq: number): Scan {
  const { cells } = context.store;
  context.dependOn(RUNS);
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
  // A string is read as a number only in a comparison or a range, so that the id "007" does not equal 7.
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

function scanJobs(test: (job: string) => boolean): Scan {
  const passes = boundedMemo<boolean>(MOST_JOBS);
  return scanRows(({ marks }, row) => {
    const job = marks[row]?.run?.first.origin.stated.job;
    return job !== undefined && passes(job, () => test(job));
  });
}

/** Rows that `scanShown` finds, or whose actor, job, cause, time of day or `#seq` matches the free text. */
function scanFreeText(term: Term, context: Context): Scan {
  const test = textTest(term);
  const scans = [scanShown(term), scanActors(({ label }) => test(label))];
  // A row shows its run's job even if the event does not name the job, so the text is tested against jobs too.
  const namesAJob: Dependency = ({ store }) => store.cells.jobs.names().some(test);
  context.dependOn(namesAJob);
  if (namesAJob(context)) scans.push(scanJobs(test));
  for (const cause of CAUSE_NAMES) if (test(CAUSES[cause].label)) scans.push(scanCauses(context, cause));
  const isAtTime = timeOfDayTest(term.value, context.frame);
  if (isAtTime) scans.push(scanRows(({ times }, row) => isAtTime(times[row] as number)));
  const seq = Number(/^#(\d+)$/.exec(term.value)?.[1]);
  if (seq) scans.push(scanRows(({ seqs }, row) => seqs[row] === seq));
  return scanAny(scans);
}

/** Gives the scan for a term that only a run can answer. */
type ByRuns = (term: Term) => Scan;

function scanTerm(term: Term, context: Context, byRuns: ByRuns): Scan {
  const { field, value } = term;
  const matches = wholeOrGlob(term);
  switch (field) {
    case undefined:
      return scanFreeText(term, context);
    case 'type':
      return scanTypes(term.isExact ? matches : textTest(term));
    case 'who':
      return scanActors((actor) => actor.links.some(matches) || matches(actor.label));
    case 'chain':
      return scanActors((actor) => linkKeysOf(actor).some(matches));
    case 'formation':
      return scanAny([
        scanFormations(context, ({ id, name }) => matches(id) || matches(name)),
        scanPaths([...FORMATION_IDS, 'data.formationname'], matches),
      ]);
    case 'seq': {
      const test = numberTest(term);
      return scanRows(({ seqs }, row) => test(seqs[row] as number));
    }
    case 'time': {
      const test = timeTest(term, context.frame);
      return scanRows(({ times }, row) => test(times[row] as number));
    }
    case 'cause':
      return scanCauses(context, oneOf(term, CAUSE_NAMES));
    case 'signature':
      return scanVerdicts(context, oneOf(term, VERDICTS));
    case 'is': {
      if (isRunsFlag(term)) return byRuns(term);
      const flag = oneOf(term, EVENT_FLAGS);
      if (flag === 'human') return scanActors((actor) => actor.isHuman);
      if (flag === 'copy') return scanRows(({ copies }, row) => copies.has(row));
      if (flag === 'signed') return scanPaths(['type'], (type) => type === SIGNED_ENVELOPE);
      return scanCauses(context, undefined);
    }
  }
  if (field === 'runs') context.dependOn(MOMENT);
  // `scanRun` serves only the present: at a past moment, an event may not yet have been assigned to the run.
  if (field === 'runs' && /^\d+$/.test(value) && context.at === undefined)
    return scanRun(context, Number(value));
  const paths = FIELD_PATHS.get(field);
  if (paths) return scanPaths(paths, matches, prefixOf(term));
  // A CloudEvent extension attribute may have the same name as a run's field, so match either.
  if (runTestOf(context, term)) return scanAny([byRuns(term), scanPaths([field], matches)]);
  // `tool:apply` or `sha256:1f…` may be meant as a path or as text, so both are searched unless it is surely a path.
  const isSurelyPath = EVENT_ATTRIBUTE.test(field) || isComparison(term) || term.isExact;
  return isSurelyPath
    ? scanPath(term, field)
    : scanAny([scanPath(term, field), scanShown({ ...term, value: `${field}:${value}` })]);
}

export function compileEventQuery(query: Query, context: Context, byRuns: ByRuns): Scan {
  if (query.kind === 'term') return scanTerm(query, context, byRuns);
  if (query.kind === 'not') return scanNot(compileEventQuery(query.part, context, byRuns));
  // Free text is the slowest, so it goes last, and is skipped in a segment that the other terms have already decided.
  const scans = query.parts
    .toSorted((a, b) => Number(hasFreeText(a)) - Number(hasFreeText(b)))
    .map((part) => compileEventQuery(part, context, byRuns));
  return query.kind === 'and' ? scanAll(scans) : scanAny(scans);
}

import type { Cause } from '../../../cellos/causes.ts';
import { patternOf, reasonPatternOf } from '../../../cellos/runs/patterns.ts';
import { type Run, timeOfRun } from '../../../cellos/runs/run.ts';
import { failingSpecOf, TRENDS, type Trend, trendOf } from '../../../cellos/runs/trend.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { termFor } from '../../query/syntax.ts';
import type { Context } from '../../state/context.ts';
import { extentOf, lastOf, type Strip, stripOf } from '../runs/tallies.ts';

/** Failed runs that share a cause, a reason and a cell, with numbers and ids set aside. */
export interface Problem {
  key: string;
  /** The cell, or for several the pattern of their names. */
  name: string;
  /** A few of its cells, the latest first. */
  cells: string[];
  trend: Trend;
  failed: number;
  /** All runs of the cells that are named so. */
  total: number;
  /** Failures that are counted here although their end was not seen. */
  inferred: number;
  first: Run;
  last: Run;
  /** The latest failure that gives a reason, or else the last. */
  telling: Run;
  /** The spec that its recent failures all had, and no pass did. `isLatest` if the cell has run no other since. */
  spec: { hash: string; isLatest: boolean } | undefined;
  recent: Strip;
  /** Finds its runs. */
  q: string;
}

/** The failures of one problem among some runs. */
interface Failures {
  cause: Cause;
  reason: string;
  count: number;
  inferred: number;
  first: Run;
  last: Run;
  cells: string[];
}

/** The runs of cells with like names. */
interface Family {
  parts: (readonly Run[])[];
  total: number;
  failures: Map<string, Failures>;
}

const NAMED_CELLS = 4;
const JUDGED_RUNS = 100;
/** How far back to look for the pass before a long streak of failures. */
const MOST_JUDGED_RUNS = 2000;
const DRAWN_RUNS = 40;
/** Cells that ran once each are different jobs, so one pass says little of another's failure. */
const PASSES_OF_OTHER_CELLS = 3;
/** What one failure counts for, in the order of the problems. */
const WEIGHTS: Record<Trend, number> = { failing: 2, new: 2, flaky: 1, recovered: 0 };
const LONGEST_NEW_MS = 3_600_000;

const keyOf = (run: Run): string => `${run.cause} ${reasonPatternOf(run)}`;
const isProblem = ({ state, cause }: Run): boolean => state === 'failed' && cause !== undefined;

function add(known: Map<string, Failures>, key: string, added: Failures): void {
  const sum = known.get(key);
  if (!sum) {
    known.set(key, { ...added });
    return;
  }
  sum.count += added.count;
  sum.inferred += added.inferred;
  if (added.first.firstSeq < sum.first.firstSeq) sum.first = added.first;
  if (added.last.firstSeq > sum.last.firstSeq) sum.last = added.last;
  if (added.cells.some((cell, index) => cell !== sum.cells[index]))
    sum.cells = [...new Set([...added.cells, ...sum.cells])].slice(0, NAMED_CELLS);
}

const familiesIn = weakMemo((runs: readonly Run[]) => {
  const families = new Map<string, { runs: Run[]; failures: Map<string, Failures> }>();
  for (const run of runs) {
    const pattern = patternOf(run.id);
    const family = families.get(pattern) ?? { runs: [] as Run[], failures: new Map<string, Failures>() };
    families.set(pattern, family);
    family.runs.push(run);
    if (!run.cause || !isProblem(run)) continue;
    const counts = { count: 1, inferred: Number(run.doubt !== undefined) };
    const reason = reasonPatternOf(run);
    add(family.failures, keyOf(run), {
      cause: run.cause,
      reason,
      ...counts,
      first: run,
      last: run,
      cells: [run.id],
    });
  }
  return families;
});

function familiesOf(parts: readonly (readonly Run[])[]): Map<string, Family> {
  const families = new Map<string, Family>();
  for (const part of parts) {
    for (const [pattern, { runs, failures }] of familiesIn(part)) {
      const family: Family = families.get(pattern) ?? { parts: [], total: 0, failures: new Map() };
      families.set(pattern, family);
      family.parts.push(runs);
      family.total += runs.length;
      for (const [key, own] of failures) add(family.failures, key, own);
    }
  }
  return families;
}

/** The keys of each problem. A set-up that failed with its reason lost joins the only known reason for one. */
function groupKeys(failures: ReadonlyMap<string, Failures>): string[][] {
  const keys = [...failures.keys()];
  const ofSetUp = keys.filter((key) => failures.get(key)?.last.startedAt === undefined);
  const lost = ofSetUp.find(
    (key) => failures.get(key)?.cause === 'setup' && failures.get(key)?.reason === '',
  );
  if (lost === undefined || ofSetUp.length !== 2) return keys.map((key) => [key]);
  const known = ofSetUp.filter((key) => key !== lost);
  return [[...known, lost], ...keys.filter((key) => !ofSetUp.includes(key)).map((key) => [key])];
}

function queryOf(pattern: string, groups: readonly Failures[], { failures }: Family): string {
  const terms = groups.map(({ cause, reason }) => {
    const isAmbiguous = [...failures.values()].some(
      (other) => other.cause === cause && other.reason !== reason,
    );
    return isAmbiguous ? `cause:${cause} ${termFor('reason', reason)}` : `cause:${cause}`;
  });
  const which = pattern.includes('*') ? termFor('like', pattern) : termFor('cell', pattern);
  return `${which} state:failed ${terms.length > 1 ? `(${terms.join(' OR ')})` : terms[0]}`;
}

/** Each cell that ran more than once gets its own trend, and the problem takes the worst. */
function judge(runs: readonly Run[], isFailure: (run: Run) => boolean): Pick<Problem, 'trend' | 'spec'> {
  const failing = new Set(runs.filter(isFailure).map(({ id }) => id));
  const stories = [...failing]
    .map((id) => runs.filter((run) => run.id === id))
    .filter((own) => own.length > 1);
  const trends = stories.map((own) => trendOf(own, isFailure, 1));
  if (stories.length < failing.size) trends.push(trendOf(runs, isFailure, PASSES_OF_OTHER_CELLS));
  const [story = []] = failing.size === 1 ? stories : [];
  const hash = failingSpecOf(story, isFailure);
  const since = story.slice(story.findIndex(({ specHash }) => specHash === hash));
  return {
    trend: TRENDS.find((trend) => trends.some((own) => own === trend)) ?? 'recovered',
    spec:
      hash === undefined
        ? undefined
        : { hash, isLatest: since.every((run) => (run.specHash ?? hash) === hash) },
  };
}

function judgedRuns({ parts }: Family, isFailure: (run: Run) => boolean): Run[] {
  const recent = lastOf(parts, JUDGED_RUNS);
  const showsBoth = recent.some(isFailure) && recent.some(({ state }) => state === 'succeeded');
  return showsBoth ? recent : lastOf(parts, MOST_JUDGED_RUNS);
}

function problemOf(pattern: string, family: Family, keys: readonly string[], newSince: number): Problem {
  const groups = keys.map((key) => family.failures.get(key) as Failures);
  const merged = new Map<string, Failures>();
  for (const group of groups) add(merged, '', group);
  const { count, inferred, first, last, cells } = merged.get('') as Failures;
  const isFailure = weakMemo((run: Run) => isProblem(run) && keys.includes(keyOf(run)));
  const { trend, spec } = judge(judgedRuns(family, isFailure), isFailure);
  const isNew = trend === 'failing' && (timeOfRun(first) ?? -Infinity) >= newSince;
  return {
    key: `${pattern} ${keys[0]}`,
    name: cells.length === 1 ? last.id : pattern,
    cells,
    trend: isNew ? 'new' : trend,
    failed: count,
    total: family.total,
    inferred,
    first,
    last,
    telling: (groups[0] as Failures).last,
    spec,
    recent: stripOf(lastOf(family.parts, DRAWN_RUNS)),
    q: queryOf(pattern, groups, family),
  };
}

/** The runs from a time on, oldest first. A run with no time is in every range. */
export function runsSince(context: Context, from: number): (readonly Run[])[] {
  return context.store.runs(context).flatMap(({ runs }) => {
    const { earliest } = extentOf(runs);
    const within = earliest >= from ? runs : withinOf(runs, from);
    return within.length > 0 ? [within] : [];
  });
}

const untimedIn = weakMemo((runs: readonly Run[]) => runs.filter((run) => timeOfRun(run) === undefined));

function withinOf(runs: readonly Run[], from: number): readonly Run[] {
  return extentOf(runs).latest < from
    ? untimedIn(runs)
    : runs.filter((run) => (timeOfRun(run) ?? from) >= from);
}

/** The problems among some runs, worst first. */
export function problemsOf(parts: readonly (readonly Run[])[], now: number | undefined): Problem[] {
  const earliest = parts[0] ? extentOf(parts[0]).earliest : Infinity;
  // New is what began in the last tenth of the time that the runs span.
  const newSince =
    now === undefined ? Infinity : now - Math.min(LONGEST_NEW_MS, Math.max(0, now - earliest) / 10);
  const problems = [...familiesOf(parts)].flatMap(([pattern, family]) =>
    groupKeys(family.failures).map((keys) => problemOf(pattern, family, keys, newSince)),
  );
  const weightOf = ({ trend, failed }: Problem): number => failed * WEIGHTS[trend];
  return problems.sort(
    (a, b) => weightOf(b) - weightOf(a) || b.failed - a.failed || (a.key < b.key ? -1 : 1),
  );
}

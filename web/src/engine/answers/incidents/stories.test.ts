import { expect, test } from 'vitest';
import { LIMITS } from '../../log/limits.ts';
import { printQuery } from '../../query/print.ts';
import { findAllRuns } from '../../query/run-search.ts';
import { contextOf, storeOf } from '../../testing/contexts.ts';
import { storyFleet } from '../../testing/story-fleet.ts';
import { attention } from '../overview/overview.ts';

const FIRST_SEED = Number(process.env.STORY_SEED ?? 1);
const FLEETS = Number(process.env.STORY_FLEETS ?? 20);
const SEEDS = Array.from({ length: FLEETS }, (_, n) => FIRST_SEED + n);
const TIMEOUT_MS = FLEETS * 4000;
/** A row tells a story if each has this share of the other's runs. */
const LEAST_OVERLAP = 0.8;
const NAMES_A_CONDITION = /^[^:]* (on (?!main|every branch|\d+ (topic )?branch)|with |since its)/;

function judged(seed, hasStories) {
  const { events, stories, struck } = storyFleet(seed, hasStories);
  const store = storeOf(events, { ...LIMITS, segmentEvents: 500 });
  const context = contextOf(store, undefined, Date.parse(events.at(-1).time));
  const runs = context.runs().flat();
  const rows = attention(context, { rangeMs: undefined }).incidents.map((row) => ({
    ...row,
    runs: findAllRuns(context, printQuery(row.q)).flat(),
  }));

  expect(
    rows.map((row) => row.runs.length),
    `links of seed ${seed}`,
  ).toEqual(rows.map((row) => row.count));
  const counted = rows
    .filter((row) => row.course !== 'slower' && row.course !== 'overdue')
    .flatMap((row) => row.runs.map((run) => run.firstSeq));
  expect(
    counted.sort((a, b) => a - b),
    `failures of seed ${seed}`,
  ).toEqual(runs.filter((run) => run.state === 'failed').map((run) => run.firstSeq));

  /** A story that is over still stands on a trunk where the job has not passed since. */
  const trackOf = (run) =>
    `${context.jobOf(run)} ${run.stated.tenant} ${run.stated.label.match(/"(node|python|target)":"\d+"/)?.[0]}`;
  const onMain = runs.filter((run) => run.stated.label?.includes('"main"'));
  const stillStands = (run) =>
    onMain.includes(run) &&
    !onMain.some(
      (later) =>
        later.firstSeq > run.firstSeq && later.state === 'succeeded' && trackOf(later) === trackOf(run),
    );

  const verdicts = stories.flatMap((story) => {
    const state = story.course === 'slower' ? 'succeeded' : 'failed';
    const storiesOf = (run) =>
      (struck.get(run.firstSeq - 1) ?? []).filter(
        (one) => (one.course === 'slower') === (state === 'succeeded'),
      );
    // A run that two stories struck may be told with either, so it counts for neither.
    const isClear = (run) => storiesOf(run).length < 2;
    const own = new Set(
      runs.filter((run) => run.state === state && isClear(run) && storiesOf(run)[0] === story),
    );
    if (own.size === 0) return [];
    const row = rows.find(
      (one) =>
        one.runs.filter((run) => own.has(run)).length >=
        LEAST_OVERLAP * Math.max(own.size, one.runs.filter(isClear).length),
    );
    const course = story.course === 'recovered' && row?.runs.some(stillStands) ? 'failing' : story.course;
    // Jobs that have never passed share a row.
    const isAmongNeverPassed = rows.some(
      (one) =>
        one.headline.includes('never passed') &&
        one.runs.filter((run) => own.has(run)).length >= LEAST_OVERLAP * own.size,
    );
    const isTold =
      (isAmongNeverPassed && ['never passes', 'matrix leg'].includes(story.kind)) ||
      (row?.course.replace('new', 'failing') === course &&
        [row.headline, ...row.notes].join().includes(story.says) &&
        NAMES_A_CONDITION.test(row.headline) === Boolean(story.hasCondition));
    const found = rows.filter((one) => one.runs.some((run) => own.has(run)));
    return {
      isTold,
      words: `${seed} ${story.kind} (${story.course}, ${story.says}, ${own.size}): ${found.map((one) => `${one.course} ${one.headline} ×${one.count}`).join('; ')}`,
    };
  });
  return { rows, verdicts };
}

test('nine in ten planted stories get one row, with the right cause and word', {
  timeout: TIMEOUT_MS,
}, () => {
  const verdicts = SEEDS.flatMap((seed) => judged(seed, true).verdicts);
  const missed = verdicts.filter(({ isTold }) => !isTold).map(({ words }) => words);
  if (process.env.STORY_SEED)
    console.log(`${missed.length} of ${verdicts.length} missed\n${missed.join('\n')}`);
  expect(missed.length, missed.join('\n')).toBeLessThanOrEqual(verdicts.length / 10);
});

test('at most one in twenty fleets without a story gets a cause or a slowdown', {
  timeout: TIMEOUT_MS,
}, () => {
  const claims = SEEDS.flatMap((seed) => {
    const row = judged(seed, false).rows.find(
      ({ course, headline, isMixed, count, members }) =>
        course === 'slower' ||
        (count > 2 && NAMES_A_CONDITION.test(headline)) ||
        (!isMixed && (/branch/.test(headline) || new Set(members.map(({ name }) => name)).size > 2)),
    );
    return row ? `${seed} ${row.headline}` : [];
  });
  if (process.env.STORY_SEED) console.log(`${claims.length} of ${FLEETS} with a claim\n${claims.join('\n')}`);
  expect(claims.length, claims.join('\n')).toBeLessThanOrEqual(FLEETS / 20);
});

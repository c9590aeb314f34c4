import { expect, test } from 'vitest';
import { LIMITS } from '../../log/limits.ts';
import { contextOf, storeOf } from '../../testing/contexts.ts';
import { storyFleet } from '../../testing/story-fleet.ts';
import { attention } from '../overview/overview.ts';
import { splitBy } from './groups.ts';

const FIRST_SEED = Number(process.env.STORY_SEED ?? 1);
const FLEETS = Number(process.env.STORY_FLEETS ?? 20);
const SEEDS = Array.from({ length: FLEETS }, (_, n) => FIRST_SEED + n);
const TIMEOUT_MS = FLEETS * 4000;
/** A row tells a story if each has this share of the other's runs. */
const LEAST_OVERLAP = 0.8;
const NAMES_A_CONDITION = /^[^:]* (on|for|with|in|since) /;

function judged(seed, hasStories) {
  const { events, stories, struck } = storyFleet(seed, hasStories);
  const store = storeOf(events, { ...LIMITS, segmentEvents: 500 });
  const context = contextOf(store, undefined, Date.parse(events.at(-1).time));
  const runs = store.runs(context).flatMap((part) => part.runs);
  const rows = attention(context, { rangeMs: undefined }).incidents.map((row) => ({
    ...row,
    runs: splitBy(context, runs, row.q)[0],
  }));

  expect(
    rows.map((row) => row.runs.length),
    `links of seed ${seed}`,
  ).toEqual(rows.map((row) => row.count));
  const counted = rows
    .filter((row) => row.course !== 'slower')
    .flatMap((row) => row.runs.map((run) => run.firstSeq));
  expect(
    counted.sort((a, b) => a - b),
    `failures of seed ${seed}`,
  ).toEqual(runs.filter((run) => run.state === 'failed').map((run) => run.firstSeq));

  const verdicts = stories.map((story) => {
    const state = story.course === 'slower' ? 'succeeded' : 'failed';
    const own = new Set(runs.filter((run) => run.state === state && struck.get(run.firstSeq - 1) === story));
    const row = rows.find(
      (one) => one.runs.filter((run) => own.has(run)).length >= LEAST_OVERLAP * Math.max(own.size, one.count),
    );
    const isTold =
      row?.course.replace('new', 'failing') === story.course &&
      row.headline.includes(story.says) &&
      NAMES_A_CONDITION.test(row.headline) === Boolean(story.hasCondition);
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
      ({ course, jobCount, headline }) =>
        course === 'slower' || jobCount > 1 || NAMES_A_CONDITION.test(headline),
    );
    return row ? `${seed} ${row.headline}` : [];
  });
  if (process.env.STORY_SEED) console.log(`${claims.length} of ${FLEETS} with a claim\n${claims.join('\n')}`);
  expect(claims.length, claims.join('\n')).toBeLessThanOrEqual(FLEETS / 20);
});

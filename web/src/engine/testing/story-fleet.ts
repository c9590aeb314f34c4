import type { CloudEvent } from '../../../../demo/cloud-event.ts';
import { type Run, runEvents } from '../../../../demo/events.ts';
import { Random } from '../../../../demo/fleet/random.ts';
import { type Cast, type Slot, type Story, TELLERS } from './stories.ts';

const JOBS = ['lint', 'build', 'unit', 'e2e', 'deploy', 'docs', 'pack', 'scan', 'bench', 'fuzz'];
const START = Date.UTC(2026, 5, 1);
const PIPELINE_MS = 600_000;
/** As in the recordings: the end of one run in five is lost, and seldom the event with the exit code. */
const LOSS_RATE = 0.2;
/** Near the shares of topics' pipelines in a public project that have a failure, and a cancelled run. */
const [MISTAKEN_TOPICS, SUPERSEDED_TOPICS] = [0.17, 0.25];
const EVENTS_OF_AN_END = 4;
const LOST_EVENTS = [1, 1, 1, 1, 2, 2, 2, 3, 3, 4] as const;

/** How a platform names a run of a job. The last two have no pipelines, and the very last no fresh cells. */
type Habit = (
  job: string,
  pipeline: number,
  random: Random,
) => { cellId: string; ids: Record<string, string> };
const HABITS: [Habit, ...Habit[]] = [
  (job, pipeline, random) => ({
    cellId: `gh-${random.uuid()}`,
    ids: { platform: 'github', externalRunId: String(pipeline), externalJobId: job },
  }),
  (job, pipeline, random) => {
    const externalJobId = String(random.between(1e8, 1e9));
    return {
      cellId: `${job}-${externalJobId}`,
      ids: { platform: 'gitlab', externalRunId: String(pipeline), externalJobId },
    };
  },
  (job, _, random) => ({
    cellId: `${job}-${Array.from({ length: 5 }, () => 'bcdfghjklmnpqrstvwxz2456789'[random.between(0, 27)]).join('')}`,
    ids: {},
  }),
  (job) => ({ cellId: job, ids: {} }),
];

function castOf(random: Random): Cast & { matrixJob: string | undefined; habits: Map<string, Habit> } {
  const jobs = JOBS.slice(0, random.between(7, JOBS.length + 1));
  const habit = random.chance(0.3) ? undefined : random.pick(HABITS);
  const habits = new Map(jobs.map((job) => [job, habit ?? random.pick(HABITS)]));
  const free = [...jobs];
  const matrixJob = random.chance(0.5) ? free.pop() : undefined;
  const matrixJobs = [matrixJob];
  const prefix = random.pick(['r', 'node-', 'pool-eu-']);
  return {
    jobs,
    matrixJob,
    habits,
    inPipelines: (job) => HABITS.indexOf(habits.get(job) as Habit) < 2,
    takeJob: () => free.splice(random.between(0, free.length), 1)[0] as string,
    takeMatrixJob: () => matrixJobs.pop(),
    hostLabel: random.pick(['runner', 'host', 'agent', 'k8s.io/node']),
    legLabel: random.pick(['node', 'python', 'target']),
    hosts: [`${prefix}1`, ...Array.from({ length: random.between(2, 6) }, (_, n) => `${prefix}${n + 2}`)],
    tenants: random.chance(0.5) ? ['acme'] : ['acme', 'globex', 'initech'],
    legs: ['18', '20', '22'],
  };
}

function storiesOf(random: Random, cast: Cast, count: number): Story[] {
  const untold = [...TELLERS];
  const stories: Story[] = [];
  while (stories.length < count) {
    const story = untold.splice(random.between(0, untold.length), 1)[0]?.(random, cast);
    if (story) stories.push(story);
  }
  return stories;
}

export interface StoryFleet {
  events: CloudEvent[];
  stories: Story[];
  /** The stories that struck a run, by the index of the run's first event. */
  struck: Map<number, Story[]>;
}

/** A fleet of 40 to 90 rounds of its jobs, with noise and lost ends, and with two to five stories or none. */
export function storyFleet(seed: number, hasStories: boolean): StoryFleet {
  const random = new Random(seed);
  const cast = castOf(random);
  const stories = storiesOf(random, cast, hasStories ? random.between(2, 6) : 0);
  const [rounds, noise, spread] = [
    random.between(40, 91),
    0.015 * random.fraction(),
    0.1 + 0.5 * random.fraction(),
  ];
  const jobs = cast.jobs.map((job) => ({
    job,
    usualMs: random.between(2000, 40_000),
    named: cast.habits.get(job) as Habit,
  }));
  const runs: { events: CloudEvent[]; told: Story[] }[] = [];

  for (let round = 0; round < rounds; round++) {
    const [tenant, branch] = [random.pick(cast.tenants), random.chance(0.5) ? 'main' : `pr-${round >> 1}`];
    const isOnTrunk = branch === 'main';
    // As in real CI: a topic's mistake fails a bunch of jobs, and the next push cancels what still runs.
    const mistakeRate =
      !isOnTrunk && random.chance(MISTAKEN_TOPICS) ? random.pick([0.15, 0.15, 0.5, 0.9]) : 0;
    const cancelRate = !isOnTrunk && random.chance(SUPERSEDED_TOPICS) ? 0.6 : 0;
    for (const [index, { job, usualMs, named }] of jobs.entries()) {
      const make = (leg: string | undefined, at: number, isRetry: boolean): void => {
        const slot: Slot = {
          job,
          progress: round / rounds,
          host: random.pick(cast.hosts),
          tenant,
          isOnTrunk,
          pipeline: round,
          leg,
          isRetry,
        };
        const blows = stories.flatMap((story) => {
          const blow = story.strike(slot);
          return blow ? { story, blow } : [];
        });
        const { story, blow } = blows.find((one) => !one.blow.slowBy) ?? blows[0] ?? {};
        const { cellId, ids } = named(job, 7000 + round, random);
        const labels = { branch, [cast.hostLabel]: slot.host, ...(leg && { [cast.legLabel]: leg }) };
        const run: Run = {
          cellId,
          at,
          durationMs: Math.round(
            usualMs * (blow?.slowBy ?? 1) * Math.exp(spread * (random.fraction() + random.fraction() - 1)),
          ),
          exitCode: !story && random.chance(noise + mistakeRate) ? random.pick([1, 1, 2]) : 0,
          correlation: { ...ids, tenantId: tenant, labels },
          stub: true,
          newId: random.uuid,
          ...blow,
        };
        const events = runEvents(run);
        const isCancelled = random.chance(cancelRate);
        if (isCancelled) events.length = Math.max(1, events.length - EVENTS_OF_AN_END);
        else if (random.chance(LOSS_RATE))
          events.length = Math.max(1, events.length - random.pick(LOST_EVENTS));
        runs.push({ events, told: blows.map((one) => one.story) });
        if (story?.isRetried && !isCancelled) make(leg, at + PIPELINE_MS / 3, true);
      };
      const legs = job === cast.matrixJob ? cast.legs : [undefined];
      for (const [turn, leg] of legs.entries())
        make(leg, START + round * PIPELINE_MS + index * 1000 + turn * 150_000, false);
    }
  }

  const timed = runs.flatMap(({ events, told }) =>
    events.map((event, index) => ({
      event,
      time: Date.parse(event.time),
      told: index === 0 ? told : [],
    })),
  );
  timed.sort((a, b) => a.time - b.time);
  return {
    events: timed.map(({ event }) => event),
    stories,
    struck: new Map(timed.flatMap(({ told }, index) => (told.length > 0 ? [[index, told] as const] : []))),
  };
}

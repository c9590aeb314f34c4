import type { Run } from '../../../../demo/events.ts';
import type { Random } from '../../../../demo/fleet/random.ts';
import type { Course } from '../answers/incidents/incident.ts';

/** A run that is about to be made. */
export interface Slot {
  job: string;
  /** How far the fleet's history has got, from 0 to 1. */
  progress: number;
  host: string;
  /** Each tenant is a project. */
  tenant: string;
  isOnTrunk: boolean;
  pipeline: number;
  leg: string | undefined;
  isRetry: boolean;
}

export interface Cast {
  /** A job that no other story has. */
  takeJob(): string;
  /** The job with a matrix, unless it is taken or there is none. */
  takeMatrixJob(): string | undefined;
  jobs: readonly string[];
  /** Whether the job's runs say which pipeline they are of. */
  inPipelines(job: string): boolean;
  hostLabel: string;
  legLabel: string;
  hosts: [string, ...string[]];
  tenants: [string, ...string[]];
  legs: [string, ...string[]];
}

export interface Story {
  kind: string;
  course: Course;
  /** What its row must say. */
  says: string;
  /** Its row names a place. */
  hasCondition?: boolean;
  isRetried?: boolean;
  /** What it does to a run, if anything. */
  strike(slot: Slot): (Partial<Run> & { slowBy?: number }) | undefined;
}

type Teller = (random: Random, cast: Cast) => Story | undefined;

/** Stories often share a code, with each other and with the noise. */
const codeOf = (random: Random): number => random.pick([1, 1, 1, 2, 3, 4, 101, 126, 127]);
const ifSo = <T>(holds: boolean, value: T): T | undefined => (holds ? value : undefined);

/** When a story holds: until the end, or for a while. */
function spellOf(random: Random): { course: Course; holds(slot: Slot): boolean } {
  const isOver = random.chance(0.4);
  const from = isOver ? 0.15 + 0.35 * random.fraction() : 0.45 + 0.35 * random.fraction();
  const to = isOver ? from + 0.15 + 0.15 * random.fraction() : Infinity;
  return {
    course: isOver ? 'recovered' : 'failing',
    holds: ({ progress }) => progress >= from && progress < to,
  };
}

export const TELLERS: [Teller, ...Teller[]] = [
  (random, cast) => {
    const [job, exitCode, { course, holds }] = [cast.takeJob(), codeOf(random), spellOf(random)];
    return {
      kind: 'broken job',
      course,
      says: job,
      strike: (slot) => ifSo(slot.job === job && holds(slot), { exitCode }),
    };
  },
  (random, cast) => {
    const [job, { course, holds }] = [cast.takeJob(), spellOf(random)];
    return {
      kind: 'out of memory',
      course,
      says: 'memory',
      strike: (slot) => ifSo(slot.job === job && holds(slot), { ending: 'oom' }),
    };
  },
  (random, cast) => {
    const [jobs, exitCode, { course, holds }] = [
      [cast.takeJob(), cast.takeJob()],
      codeOf(random),
      spellOf(random),
    ];
    return ifSo(
      jobs.every((job) => job !== undefined && cast.inPipelines(job)),
      {
        kind: 'broken trunk',
        course,
        says: '2 jobs',
        strike: (slot) =>
          ifSo(jobs.includes(slot.job) && slot.isOnTrunk && slot.tenant === cast.tenants[0] && holds(slot), {
            exitCode,
          }),
      },
    );
  },
  (random, { jobs, inPipelines }) => {
    const from = 0.2 + 0.5 * random.fraction();
    let bad: number | undefined;
    return ifSo(jobs.every(inPipelines), {
      kind: 'bad pipeline',
      course: 'recovered',
      says: 'failed in pipeline',
      strike(slot) {
        if (slot.progress >= from && slot.isOnTrunk) bad ??= slot.pipeline;
        return ifSo(slot.pipeline === bad, { exitCode: 1 });
      },
    });
  },
  (random, cast) => {
    const [job, exitCode] = [cast.takeJob(), codeOf(random)];
    return {
      kind: 'never passes',
      course: 'failing',
      says: 'never passed',
      strike: (slot) => ifSo(slot.job === job, { exitCode }),
    };
  },
  (random, { hosts, hostLabel }) => {
    const [host, exitCode, { course, holds }] = [random.pick(hosts), codeOf(random), spellOf(random)];
    return {
      kind: 'bad host',
      course,
      says: `on ${hostLabel} ${host}`,
      hasCondition: true,
      strike: (slot) => ifSo(slot.host === host && holds(slot), { exitCode }),
    };
  },
  (random, { tenants }) => {
    const [tenant, exitCode, { course, holds }] = [random.pick(tenants), codeOf(random), spellOf(random)];
    return ifSo(tenants.length > 1, {
      kind: 'bad tenant',
      course,
      says: ` in ${tenant}`,
      strike: (slot) => ifSo(slot.tenant === tenant && holds(slot), { exitCode }),
    });
  },
  (random, cast) => {
    const [job, leg, exitCode] = [cast.takeMatrixJob(), random.pick(cast.legs), codeOf(random)];
    return ifSo(job !== undefined, {
      kind: 'matrix leg',
      course: 'failing',
      says: `on ${cast.legLabel} ${leg}`,
      hasCondition: true,
      strike: (slot) => ifSo(slot.leg === leg, { exitCode }),
    });
  },
  (random, cast) => {
    const [job, exitCode, rate] = [cast.takeJob(), codeOf(random), 0.15 + 0.15 * random.fraction()];
    return {
      kind: 'flaky job',
      course: 'flaky',
      says: job,
      // In a pipeline, only a retry can show that the same code passes.
      isRetried: random.chance(0.6) || cast.inPipelines(job),
      strike: (slot) => ifSo(slot.job === job && !slot.isRetry && random.chance(rate), { exitCode }),
    };
  },
  (random, { jobs }) => {
    const [struck, { course, holds }] = [
      [jobs[0], ...jobs.filter(() => random.chance(0.4))],
      spellOf(random),
    ];
    return {
      kind: 'missing secrets',
      course,
      says: 'got no secret',
      strike: (slot) =>
        ifSo(struck.includes(slot.job) && holds(slot), {
          secret: { name: `${slot.job.toUpperCase()}_KEY`, delivery: 'env', fate: 'unresolvable' },
        }),
    };
  },
  (random, cast) => {
    const [job, status, { course, holds }] = [cast.takeJob(), random.pick([403, 500, 503]), spellOf(random)];
    const error = (): string =>
      `export sink: PUT /tmp/${random.hex()}/out failed after ${random.between(5, 900)} ms: HTTP ${status}`;
    return {
      kind: 'failing store',
      course,
      says: `HTTP ${status}`,
      strike: (slot) => ifSo(slot.job === job && holds(slot), { artifact: { name: 'out', error: error() } }),
    };
  },
  (random, cast) => {
    const [job, from, slowBy] = [cast.takeJob(), 0.35 + 0.35 * random.fraction(), 2 + 3 * random.fraction()];
    return {
      kind: 'slowdown',
      course: 'slower',
      says: job,
      strike: (slot) => ifSo(slot.job === job && slot.progress >= from, { slowBy }),
    };
  },
];

import type { Run } from '../events.ts';
import { signed } from '../sinks.ts';
import { agent7, inData } from './principals.ts';
import type { Dress, Stage } from './stage.ts';

interface Kind {
  name: string;
  seconds: [number, number];
  run: Omit<Run, 'cellId'>;
  dress?: Dress;
}

const TEST: Kind = { name: 'test', seconds: [15, 120], run: { argv: ['/usr/bin/pytest', '-q', 'tests/'] } };

const KINDS: [Kind, ...Kind[]] = [
  TEST,
  TEST,
  {
    name: 'agent-task',
    seconds: [10, 90],
    run: {
      argv: ['/usr/bin/python3', 'task.py'],
      egress: ['llm.example.com'],
      secret: { name: 'LLM_API_KEY', delivery: 'env' },
    },
    dress: inData(agent7),
  },
  {
    name: 'attest',
    seconds: [2, 10],
    run: { argv: ['/usr/bin/cosign', 'attest', 'shop.tar.zst'] },
    dress: signed,
  },
];

/** CI writes a new spec for every job, and gives the run an id of its own. */
export function ciJob(name: string, number: number): Pick<Run, 'cellId' | 'runId' | 'correlation'> {
  const cellId = `${name}-${number}`;
  const labels = { team: 'shop', branch: 'main' };
  return {
    cellId,
    runId: `ci-${cellId}`,
    correlation: { tenantId: 'acme', platform: 'github', externalJobId: String(number), labels },
  };
}

/** Healthy cells that run once each. */
export class Jobs {
  readonly #stage: Stage;
  #number = 1000;

  constructor(stage: Stage) {
    this.#stage = stage;
  }

  /** Starts one job and returns how many events it has. A `pace` above 1 shortens it. */
  start(at: number, pace = 1): number {
    const { random } = this.#stage;
    const { name, seconds, run, dress } = random.pick(KINDS);
    const durationMs = Math.ceil(random.between(seconds[0] * 1000, seconds[1] * 1000) / pace);
    return this.#stage.run({ ...run, ...ciJob(name, ++this.#number), at, durationMs }, dress).eventCount;
  }
}

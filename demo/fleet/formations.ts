import type { FormationState, Manifest, StatusDetails } from '../cellos.ts';
import type { Run } from '../events.ts';
import type { Observer } from '../network-events.ts';
import { agent7, alice, inData, inSource, operator, scheduler } from './principals.ts';
import { type Dress, MINUTE, type Stage } from './stage.ts';

/** Who authorises whom. A number stands for that many numbered replicas. */
interface Tree {
  [role: string]: Tree | number;
}

interface Story {
  name: string;
  /** Members are named `<prefix>-<role>`; the first role is the coordinator. */
  prefix: string;
  tree: Tree;
  /** All times are in minutes before the demo's start; negative ones are yet to come. */
  created: number;
  phases: [FormationState, number, StatusDetails?][];
  /** How a role's run differs from a healthy service's; `null` if it never starts. */
  runs?: Record<string, Partial<Run> | null>;
  egress?: string[];
  dress?: Dress;
}

const up = (created: number): Pick<Story, 'created' | 'phases'> => ({
  created,
  phases: [
    ['launching', created - 0.05],
    ['running', created - 0.6],
  ],
});

const STORIES: Story[] = [
  {
    name: 'checkout',
    prefix: 'checkout',
    tree: { gateway: { api: { worker: 4 }, cart: { cache: 2 }, tax: {} } },
    ...up(60),
    egress: ['api.payments.example.com'],
    dress: inSource(alice),
  },
  {
    name: 'payments-ledger',
    prefix: 'ledger',
    tree: { leader: { writer: 2, reconciler: { auditor: {} } } },
    ...up(58),
    egress: ['fx.bank.example.net'],
  },
  {
    name: 'edge-cache',
    prefix: 'edge',
    tree: { control: { eu: { 'eu-node': 4 }, us: { 'us-node': 4 } } },
    ...up(56),
    egress: ['cdn.example.com'],
    dress: inSource(scheduler),
  },
  {
    name: 'notifications',
    prefix: 'notify',
    tree: { router: { email: 2, webhook: 2, sms: {} } },
    ...up(53),
    egress: ['hooks.partner.example.org', 'smtp.legacy.example.net'],
  },
  {
    name: 'search-index',
    prefix: 'search',
    tree: { planner: { crawler: { fetch: 3 }, merger: { shard: 4 } } },
    created: 49,
    phases: [
      ...up(49).phases,
      [
        'degraded',
        14,
        { reason: '2 of 4 shards ran out of memory', failedCells: ['search-shard-2', 'search-shard-4'] },
      ],
    ],
    runs: {
      'shard-2': { ending: 'oom', durationMs: 33 * MINUTE },
      'shard-4': { ending: 'oom', durationMs: 34.4 * MINUTE },
    },
  },
  {
    name: 'nightly-etl',
    prefix: 'etl',
    tree: { driver: { extract: { transform: { load: 3 } }, validate: {} } },
    created: 47,
    phases: [...up(47).phases, ['completed', 33]],
    dress: inData(scheduler),
  },
  {
    name: 'support-agents',
    prefix: 'support',
    tree: { orchestrator: { triage: { researcher: { browser: 2 } }, drafter: {} } },
    ...up(34),
    egress: ['llm.example.com'],
    dress: inSource(agent7),
  },
  {
    name: 'orders-migration',
    prefix: 'orders',
    tree: { migrator: { snapshot: {}, schema: { backfill: 2 } } },
    created: 27,
    phases: [
      ...up(27).phases,
      ['failed', 23, { reason: 'orders-schema exited with status 3', failedCells: ['orders-schema'] }],
    ],
    runs: {
      schema: { exitCode: 3, argv: ['/usr/bin/migrate', 'up', '--to', '0142'], durationMs: 3.6 * MINUTE },
      'backfill-1': null,
      'backfill-2': null,
    },
    dress: inSource(operator('bob')),
  },
  {
    name: 'recommender-v3',
    prefix: 'recs',
    tree: { router: { features: {}, ranker: { gpu: 3 } } },
    created: 20.1,
    phases: [['launching', 20]],
    runs: { 'gpu-1': null, 'gpu-2': null, 'gpu-3': null },
  },
  {
    name: 'weekly-report',
    prefix: 'report',
    tree: { driver: { query: 2, render: {} } },
    created: 0.5,
    phases: [
      ['launching', -1],
      ['running', -1.5],
      ['completed', -6],
    ],
  },
];

/** A cell that stays up. */
export interface Service extends Observer {
  since: number;
}

export function stageFormations(stage: Stage): Service[] {
  return STORIES.flatMap((story) => {
    const members = membersOf(story.prefix, story.tree);
    const manifest = { name: story.name, coordinator: members[0]?.id ?? '', members };
    let id = '';
    const created = stage.ago(story.created);
    stage.schedule(created, () => {
      id = stage.cellos.createFormation(manifest, created);
    });
    for (const [state, minutes, details] of story.phases) {
      const at = stage.ago(minutes);
      stage.schedule(at, () => stage.cellos.setFormationStatus(id, state, { ...details, at }));
    }
    return members.flatMap((member, index) => stageMember(stage, story, member.id, index));
  });
}

function stageMember(stage: Stage, story: Story, cellId: string, index: number): Service[] {
  const role = cellId.slice(story.prefix.length + 1);
  const special = story.runs?.[role];
  if (special === null) return [];
  const timeOf = (...states: FormationState[]): number | undefined => {
    const phase = story.phases.find(([state]) => states.includes(state));
    return phase && stage.ago(phase[1]);
  };
  const at = (timeOf('launching') ?? 0) + 500 + index * 2000;
  const end = timeOf('completed', 'failed');
  // The coordinator is the last to leave.
  const share = index === 0 ? 0.99 : stage.random.between(35, 95) / 100;
  const life: Partial<Run> = end
    ? { durationMs: Math.round((end - at) * share), ttlSeconds: 3600 }
    : { ending: 'running', ttlSeconds: 30 * 86_400 };
  const { egress = [] } = story;
  const secret: Run['secret'] =
    index === 0
      ? { name: `${story.prefix.toUpperCase()}_DB_TOKEN`, delivery: 'runtimeLeasedBroker' }
      : undefined;
  const argv = [`/opt/${story.prefix}/bin/${role.replace(/-\d+$/, '')}`];
  const correlation = { tenantId: 'acme' };
  const observer = stage.run(
    { cellId, at, argv, egress, secret, correlation, ...life, ...special },
    story.dress,
  );
  return end || special ? [] : [{ ...observer, since: at + 1000 }];
}

function membersOf(prefix: string, tree: Tree, authorizedBy?: string): Manifest['members'] {
  return Object.entries(tree).flatMap(([role, below]) => {
    const id = `${prefix}-${role}`;
    if (typeof below !== 'number') return [{ id, authorizedBy }, ...membersOf(prefix, below, id)];
    return Array.from({ length: below }, (_, i) => ({ id: `${id}-${i + 1}`, authorizedBy }));
  });
}

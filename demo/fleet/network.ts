import { type Answer, connectionEvents, type DnsPolicy, refreshEvents } from '../network-events.ts';
import type { Service } from './formations.ts';
import type { Stage } from './stage.ts';

interface Zone {
  hostname: string;
  cells: string[];
  /** Minutes before the demo's start, the addresses, and the DNSSEC outcome. */
  answers: [number, string[], Answer['dnssec']?][];
  policy?: DnsPolicy;
}

const cdn = (...hosts: number[]): string[] => hosts.map((host) => `198.51.100.${host}`);

const ZONES: Zone[] = [
  {
    hostname: 'api.payments.example.com',
    cells: ['checkout-api', 'checkout-tax'],
    answers: [
      [59, ['192.0.2.10', '192.0.2.11'], 'validated'],
      [37, ['192.0.2.11', '192.0.2.12', '2001:db8::12'], 'validated'],
    ],
  },
  {
    // A CDN that rotates through more addresses than the cap, which is only audited.
    hostname: 'cdn.example.com',
    cells: ['edge-eu', 'edge-us'],
    answers: [
      [55, cdn(20, 21)],
      [45, cdn(21, 22)],
      [33, cdn(22, 23)],
      [21, cdn(23, 24)],
      [7, cdn(20, 24)],
    ],
    policy: { cap: 4 },
  },
  {
    hostname: 'hooks.partner.example.org',
    cells: ['notify-webhook-1'],
    answers: [
      [52, ['203.0.113.40']],
      [40, ['203.0.113.40', '203.0.113.41']],
      [5, ['203.0.113.40', '192.0.2.254']],
    ],
    policy: { cap: 4, allowlist: ['203.0.113.40', '203.0.113.41'], enforce: true },
  },
  {
    hostname: 'fx.bank.example.net',
    cells: ['ledger-reconciler'],
    answers: [
      [57, ['203.0.113.7'], 'validated'],
      [25, ['203.0.113.99'], 'validation_failed'],
      [21, ['203.0.113.7'], 'validated'],
    ],
    policy: { enforce: true },
  },
  {
    hostname: 'smtp.legacy.example.net',
    cells: ['notify-email-1'],
    answers: [[52, ['192.0.2.25'], 'unsigned']],
  },
  {
    hostname: 'llm.example.com',
    cells: ['support-researcher'],
    answers: [[33, ['192.0.2.80', '192.0.2.81'], 'validated']],
  },
];

export function stageNetwork(stage: Stage, services: Service[]): void {
  for (const { hostname, cells, answers, policy } of ZONES) {
    const timed = answers.map(([minutes, addresses, dnssec]) => ({
      at: stage.ago(minutes),
      addresses,
      dnssec,
    }));
    for (const service of services.filter(({ cellId }) => cells.includes(cellId))) {
      stage.emit(refreshEvents(service, hostname, timed, policy));
    }
  }
  for (const service of services.filter(({ cellId }) => cellId === 'support-browser-2')) {
    const attempt = { hostname: 'paste.example.net', address: '203.0.113.200', allowed: false };
    stage.emit(connectionEvents(service, { ...attempt, at: stage.ago(4) }));
  }
}

/** A service reaches a host it may reach, at an address it was given. Returns the number of events. */
export function stageConnection(stage: Stage, services: Service[], at: number): number {
  const zone = ZONES[stage.random.between(0, ZONES.length)];
  const callers = services.filter(({ cellId, since }) => since < at && zone?.cells.includes(cellId));
  const caller = callers[stage.random.between(0, callers.length)];
  const [, addresses, dnssec] = zone?.answers.findLast(([minutes]) => stage.ago(minutes) < at) ?? [];
  const address = addresses?.[0];
  if (!zone || !caller || !address || dnssec === 'validation_failed') return 0;
  const events = connectionEvents(caller, { at, hostname: zone.hostname, address, allowed: true });
  stage.emit(events);
  return events.length;
}

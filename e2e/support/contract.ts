import { once } from 'node:events';
import { expect, type TestType } from '@playwright/test';
import WebSocket from 'ws';
import type { FormationState, Manifest, StatusDetails } from '../../demo/cellos.ts';
import { runEvents } from '../../demo/events.ts';
import { signed } from '../../demo/sinks.ts';

/** What the contract needs of a server, real or simulated. Any of it may be asynchronous. */
export interface ContractServer {
  url: string;
  token: string;
  /** As the current broker does. See the test of a `since` past the end. */
  waitsForSince: boolean;
  consumers(): number | Promise<number>;
  limitConsumers(most: number): unknown;
  publish(event: object | string): unknown;
  createFormation(manifest: Manifest): string | Promise<string>;
  setFormationStatus(id: string, state: FormationState, details?: StatusDetails): unknown;
  trim(firstSeqKept: number): unknown;
  restart(): unknown;
  recreateStream(): unknown;
  loseBroker(): unknown;
  regainBroker(): unknown;
}

const MANIFEST = {
  name: 'shop',
  coordinator: 'lead',
  members: [{ id: 'lead' }, { id: 'db', authorizedBy: 'lead' }],
};
const FORMATION = 'dev.cellos.events.cell.formation.v1';

const seqsOf = (entries: { seq: number }[]) => entries.map(({ seq }) => seq);
const numbered = (count: number) => Array.from({ length: count }, (_, n) => ({ n }));

function clientOf(server: ContractServer) {
  const headers = { authorization: `Bearer ${server.token}` };
  // A kept connection would be dead after a restart.
  const request = (path: string) =>
    fetch(server.url + path, { headers: { ...headers, connection: 'close' } });
  const get = async (path: string) => (await request(path)).json();
  return {
    request,
    get,

    async page(query: string) {
      const { events, cursor } = await get(`/v1/events?${query}`);
      return { seqs: seqsOf(events), cursor };
    },

    async publish(...events: (object | string)[]) {
      await Promise.all(events.map((event) => server.publish(event)));
    },

    /** The snapshots trail the stream. */
    applied: (seq: number) => expect.poll(async () => (await get('/v1/formations')).cursor).toBe(seq),

    follow(query: string) {
      const socket = new WebSocket(`${server.url.replace('http', 'ws')}/ws/events?${query}`, { headers });
      const frames: string[] = [];
      socket.on('message', (frame, isBinary) => frames.push(isBinary ? 'binary' : String(frame)));
      const closed = once(socket, 'close').then(([code, reason]) => `${code} ${reason}`.trim());
      return { frames, closed, seqs: () => seqsOf(frames.map((frame) => JSON.parse(frame))) };
    },
  };
}

/** The behaviour of cellos-server 0.5.4 that the console relies on, or must survive. */
export function testContract(test: TestType<{ server: ContractServer }, object>) {
  test('every route wants the token, and errors are problems', async ({ server }) => {
    const { request } = clientOf(server);
    for (const path of ['/v1/version', '/v1/formations', '/v1/cells', '/v1/cells/a', '/v1/events']) {
      const reply = await fetch(server.url + path, { headers: { authorization: 'Bearer wrong' } });
      expect(reply.headers.get('content-type')).toBe('application/problem+json');
      expect(await reply.text()).toBe(
        '{"type":"/problems/unauthorized","title":"Unauthorized","status":401,"detail":"invalid token"}',
      );
    }
    const [refusal] = await once(new WebSocket(`${server.url.replace('http', 'ws')}/ws/events`), 'error');
    expect(refusal.message).toContain('401');

    const statuses = {
      '/v1/cells/nobody': 404,
      '/v1/cells/a/events': 404,
      '/v1/cells?colour=red': 400,
      '/v1/cells?state=asleep': 400,
      '/v1/events?since=-1': 400,
      '/v1/formations/not-a-uuid': 400,
      '/v1/formations/by-name/nobody': 404,
      '/ws/events': 400,
    };
    for (const [path, status] of Object.entries(statuses)) {
      const type = status === 400 ? '/problems/bad-request' : '/problems/not-found';
      expect(await (await request(path)).json(), path).toMatchObject({ type, status });
    }
  });

  test('an empty server says so, to any origin', async ({ server }) => {
    const { get, request } = clientOf(server);
    expect(await get('/v1/version')).toMatchObject({ server: { version: '0.5.4' }, api: { version: 'v1' } });
    expect(await get('/v1/formations')).toEqual({ formations: [], cursor: 0 });
    expect(await get('/v1/cells')).toEqual([]);
    expect(await get('/v1/events')).toEqual({ events: [], cursor: 0 });
    expect((await request('/v1/cells')).headers.get('access-control-allow-origin')).toBe('*');
  });

  test('pages run oldest first, from after `since`', async ({ server }) => {
    const { publish, page } = clientOf(server);
    await publish(...numbered(1100));
    expect(await page('')).toEqual({ seqs: numbered(100).map(({ n }) => n + 1), cursor: 100 });
    expect((await page('limit=0')).cursor).toBe(100);
    expect((await page('limit=5000')).cursor).toBe(1000);
    expect(await page('since=1097')).toEqual({ seqs: [1098, 1099, 1100], cursor: 1100 });
    expect(await page(`since=${Number.MAX_SAFE_INTEGER}`)).toEqual({ seqs: [], cursor: 1100 });
  });

  test('keys are sorted, and a frame has `event` before `seq`', async ({ server }) => {
    const { publish, request, follow } = clientOf(server);
    await publish({ type: 'é', data: { z: 1, a: [{ y: 2, b: null }] } });
    const event = '{"data":{"a":[{"b":null,"y":2}],"z":1},"type":"é"}';
    expect(await (await request('/v1/events')).text()).toBe(
      `{"events":[{"seq":1,"event":${event}}],"cursor":1}`,
    );
    const { frames } = follow('since=0');
    await expect.poll(() => frames).toEqual([`{"event":${event},"seq":1}`]);
  });

  test('a message that is not JSON takes a seq and a place in the page', async ({ server }) => {
    const { publish, page, follow } = clientOf(server);
    await publish({}, 'junk', 'junk', '7');
    expect(await page('')).toEqual({ seqs: [1, 4], cursor: 4 });
    expect(await page('since=1&limit=2')).toEqual({ seqs: [], cursor: 1 });
    await expect.poll(follow('since=0').seqs).toEqual([1, 4]);
  });

  test('the stream replays from `since`, then follows', async ({ server }) => {
    const { publish, follow } = clientOf(server);
    await publish(...numbered(3));
    const { seqs } = follow('since=1');
    await expect.poll(seqs).toEqual([2, 3]);
    await publish({});
    await expect.poll(seqs).toEqual([2, 3, 4]);
  });

  test('the stream has new events only without `since`', async ({ server }) => {
    const { publish, follow } = clientOf(server);
    await publish(...numbered(3));
    const { seqs } = follow('');
    // Nothing tells when the subscription stands, so publish until something arrives.
    await expect.poll(() => publish({}).then(() => seqs()[0] ?? 0)).toBeGreaterThan(3);
  });

  test('a `since` past the end is waited for, except by an old broker', async ({ server }) => {
    const { publish, follow } = clientOf(server);
    await publish(...numbered(3));
    const before = await server.consumers();
    const { seqs } = follow('since=5');
    await expect.poll(server.consumers).toBe(before + 1);
    await publish(...numbered(4));
    await expect.poll(seqs).toEqual(server.waitsForSince ? [6, 7] : [4, 5, 6, 7]);
  });

  test('each page and each socket leaves a consumer, and a full broker refuses both', async ({ server }) => {
    const { publish, request, page, follow } = clientOf(server);
    await publish({});
    const before = await server.consumers();
    await page('');
    await expect.poll(follow('since=0').seqs).toEqual([1]);
    expect(await server.consumers()).toBe(before + 2);
    // An old broker has no limit, and lets none be set on a stream that exists.
    if (!server.waitsForSince) return;
    await server.limitConsumers(before + 2);
    expect((await request('/v1/events')).status).toBe(503);
    expect(await follow('since=0').closed).toBe('1008 subscribe failed');
  });

  test('a `since` older than retention only makes `seq` jump', async ({ server }) => {
    const { publish, page, follow } = clientOf(server);
    await publish(...numbered(5));
    await server.trim(4);
    expect(await page('since=1')).toEqual({ seqs: [4, 5], cursor: 5 });
    await expect.poll(follow('since=1').seqs).toEqual([4, 5]);
    await server.trim(6);
    expect(await page('since=1')).toEqual({ seqs: [], cursor: 1 });
  });

  test('cells reflect first runs that are not signed', async ({ server }) => {
    const { publish, applied, get } = clientOf(server);
    const first = runEvents({ cellId: 'b', specId: 'spec', runId: 'one', exitCode: 2 });
    const events = [
      ...first,
      ...runEvents({ cellId: 'b', runId: 'two', ending: 'running' }),
      ...runEvents({ cellId: 'a', ending: 'running' }),
      ...runEvents({ cellId: 'c' }).filter(({ type }) => type.endsWith('command.v1.completed')),
      ...runEvents({ cellId: 'signed' }).map(signed),
      { type: 'dev.cellos.events.cell.lifecycle.v1.started', data: { cellId: 'no-spec-id' } },
    ];
    await publish(...events);
    await applied(events.length);

    const cells = await get('/v1/cells');
    expect(cells).toMatchObject([
      { id: 'a', state: 'running', outcome: null, exit_code: null },
      { id: 'b' },
      { id: 'c', state: 'pending', started_at: null, exit_code: 0 },
    ]);
    expect(await get('/v1/cells/b')).toEqual({
      id: 'b',
      spec_id: 'spec',
      run_id: 'one',
      state: 'destroyed',
      status: 'destroyed',
      formation_id: null,
      started_at: first.find(({ type }) => type.endsWith('started'))?.time,
      destroyed_at: first.at(-1)?.time,
      outcome: 'failed',
      exit_code: 2,
    });
    expect(await get('/v1/cells?state=DESTROYED')).toEqual([cells[1]]);
    expect(await get('/v1/cells?limit=1')).toEqual([cells[0]]);
    expect(await get('/v1/cells?formation=shop')).toEqual([]);
  });

  test('a formation has more phases than statuses', async ({ server }) => {
    const { applied, get } = clientOf(server);
    const id = await server.createFormation(MANIFEST);
    expect(await get('/v1/formations/by-name/shop')).toEqual({
      id,
      name: 'shop',
      status: 'PENDING',
      document: MANIFEST,
    });

    const phases = [
      ['launching', 'RUNNING', []],
      ['running', 'RUNNING', []],
      ['degraded', 'RUNNING', ['db']],
      ['failed', 'FAILED', ['db']],
      ['completed', 'SUCCEEDED', []],
    ] as const;
    for (const [index, [phase, status, failedCellIds]] of phases.entries()) {
      await server.setFormationStatus(id, phase, { reason: 'why', failedCells: ['db'] });
      await applied(index + 2);
      expect((await get(`/v1/formations/${id}`)).status).toBe(status);
      expect((await get(`/v1/events?since=${index + 1}`)).events[0].event).toEqual({
        specversion: '1.0',
        id: expect.any(String),
        source: id,
        type: `${FORMATION}.${phase}`,
        datacontenttype: 'application/json',
        traceparent: null,
        time: expect.stringMatching(/\.\d{3}Z$/),
        data: { formationId: id, formationName: 'shop', cellCount: 2, failedCellIds, reason: 'why' },
      });
    }
  });

  test('a restart keeps history and loses manifests', async ({ server }) => {
    const { applied, get, follow } = clientOf(server);
    const id = await server.createFormation(MANIFEST);
    const { seqs, closed } = follow('since=0');
    await expect.poll(seqs).toEqual([1]);
    await server.restart();
    expect(await closed).toBe('1006');
    await applied(1);
    const document = { formationId: id, formationName: 'shop', cellCount: 2, failedCellIds: [] };
    expect((await get('/v1/formations')).formations).toEqual([
      { id, name: 'shop', status: 'PENDING', document },
    ]);
  });

  test('a recreated stream freezes the cells until a restart, but not the cursor', async ({ server }) => {
    const { publish, applied, get, page, follow } = clientOf(server);
    const cellIds = async () => (await get('/v1/cells')).map(({ id }: { id: string }) => id);
    const before = runEvents({ cellId: 'old', ending: 'running' });
    await publish(...before);
    await applied(before.length);
    const old = follow('since=0');
    await expect.poll(old.seqs).toHaveLength(before.length);

    await server.recreateStream();
    expect(await old.closed).toBe('1006');
    expect(await page(`since=${before.length}`)).toEqual({ seqs: [], cursor: 0 });
    const after = runEvents({ cellId: 'new' });
    await publish(...after);
    await expect.poll(follow('since=0').seqs).toHaveLength(after.length);
    await applied(after.length);
    expect(await cellIds()).toEqual(['old']);

    await server.restart();
    expect(await cellIds()).toEqual(['new']);
  });

  test('without its broker the server serves snapshots and no events', async ({ server }) => {
    const { publish, request, follow } = clientOf(server);
    await publish({});
    const open = follow('since=0');
    await expect.poll(open.seqs).toEqual([1]);

    await server.loseBroker();
    expect(await (await request('/v1/events')).json()).toMatchObject({
      type: '/problems/service-unavailable',
      status: 503,
    });
    expect((await request('/v1/cells')).status).toBe(200);
    expect(await follow('since=0').closed).toBe('1008 subscribe failed');

    await server.regainBroker();
    await expect.poll(async () => (await request('/v1/events')).status).toBe(200);
    await expect.poll(follow('since=0').seqs).toEqual([1]);
  });
}

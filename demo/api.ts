import { type Context, Hono, type MiddlewareHandler } from 'hono';
import { cors } from 'hono/cors';
import type { Cellos } from './cellos.ts';
import { eventOf, isReadable } from './event-stream.ts';
import { problem } from './problem.ts';
import { type CellRecord, UUID } from './projection.ts';

const DEFAULT_PAGE = 100;
const MAX_PAGE = 1000;

/** The read routes of cellos-server 0.5.4. `/ws/events` answers 204 to a handshake that may go ahead. */
export function createApi(cellos: Cellos, token: string): Hono {
  const api = new Hono();
  const route = (path: string, handler: (c: Context) => Response, numbers: string[] = []): void => {
    api.get(path, wholeNumbers(numbers), bearer(token), handler);
  };
  const formations = () => byId(cellos.projection.formations);

  api.use(cors());
  route('/v1/version', (c) =>
    c.json({ server: { version: '0.5.4', buildProfile: 'release' }, api: { version: 'v1' } }),
  );
  route('/v1/formations', (c) => c.json({ formations: formations(), cursor: cellos.projection.cursor }));
  route('/v1/formations/by-name/:name', (c) => {
    const wanted = c.req.param('name');
    const formation = formations().find(({ name }) => name === wanted);
    return found(c, formation, `formation '${wanted}'`);
  });
  route('/v1/formations/:id', (c) => {
    const id = c.req.param('id') ?? '';
    if (!UUID.test(id)) return problem(400, `'${id}' is not a UUID`);
    return found(c, cellos.projection.formations.get(id.toLowerCase()), `formation ${id}`);
  });
  route('/v1/cells', (c) => listCells(c, byId(cellos.projection.cells)), ['limit']);
  route('/v1/cells/:id', (c) => {
    const id = c.req.param('id') ?? '';
    return found(c, cellos.projection.cells.get(id), `cell ${id}`);
  });
  route('/v1/events', (c) => pageOfEvents(c, cellos), ['since', 'limit']);
  route(
    '/ws/events',
    (c) => (c.req.header('upgrade') ? c.body(null, 204) : problem(400, 'not a WebSocket handshake')),
    ['since'],
  );
  api.notFound((c) => problem(404, `no route matched '${c.req.path}'`));
  return api;
}

function bearer(token: string): MiddlewareHandler {
  return async (c, next) => {
    const header = c.req.header('authorization');
    if (header === `Bearer ${token}`) return next();
    return problem(401, header === undefined ? 'missing Authorization header' : 'invalid token');
  };
}

function wholeNumbers(names: string[]): MiddlewareHandler {
  return async (c, next) => {
    const wrong = names.find((name) => !/^\d+$/.test(c.req.query(name) ?? '0'));
    return wrong ? problem(400, `${wrong} is not a whole number`) : next();
  };
}

function byId<T extends { id: string }>(records: Map<string, T>): T[] {
  return [...records.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
}

function found(c: Context, record: object | undefined, what: string): Response {
  return record ? c.json(record) : problem(404, `${what} not found`);
}

function listCells(c: Context, cells: CellRecord[]): Response {
  const { state, formation, limit, ...others } = c.req.query();
  const [unknown] = Object.keys(others);
  if (unknown) return problem(400, `unknown query parameter '${unknown}'`);
  if (state !== undefined && !/^(pending|running|destroyed)$/i.test(state)) {
    return problem(400, `unknown state '${state}'`);
  }
  // No cell is ever linked to a formation, so that filter matches none.
  if (formation !== undefined) return c.json([]);
  const matching = state ? cells.filter((cell) => cell.state === state.toLowerCase()) : cells;
  return c.json(limit ? matching.slice(0, Math.min(Number(limit), MAX_PAGE)) : matching);
}

function pageOfEvents(c: Context, { stream }: Cellos): Response {
  const since = Number(c.req.query('since') ?? 0);
  const limit = Math.min(Number(c.req.query('limit')) || DEFAULT_PAGE, MAX_PAGE);
  // Unreadable messages count against the limit, so a short or empty page is not always the last.
  const entries = stream.read(since, limit).filter(isReadable);
  const events = entries.map((entry) => `{"seq":${entry.seq},"event":${eventOf(entry)}}`);
  const cursor = Math.min(entries.at(-1)?.seq ?? since, stream.lastSeq);
  return c.body(`{"events":[${events.join(',')}],"cursor":${cursor}}`, 200, {
    'content-type': 'application/json',
  });
}

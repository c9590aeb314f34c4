import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { readEvent } from '../../web/src/cellos/event.ts';
import { readingOf } from '../../web/src/cellos/reading.ts';
import { type Figure, ratioFigure, whole } from './figure.ts';
import { median } from './median.ts';
import { type EventAt, inTurn, realFleet } from './real-fleet.ts';
import { now, withSource } from './source.ts';
import { type Tab, withTab } from './tab.ts';

const ROUNDS = 7;
/** From a few values to one for every run. */
const PATHS = [
  'type',
  'data.cellId',
  'data.correlation.tenantId',
  'data.specHash',
  'data.exitCode',
  'data.durationMs',
  'data.updatedAt',
];
const isNumeric = (path: string): boolean => /(Code|Ms)$/.test(path);

interface Timed {
  ms: number;
  /** Of the commonest values, as `count/failed`. */
  counts: string[];
}

/** DuckDB's best case: a plain typed column for each path, with signed events already unwrapped. */
async function load(connection: DuckDBConnection, eventAt: EventAt, events: number): Promise<void> {
  const columns = PATHS.map((path) => `"${path}" ${isNumeric(path) ? 'INTEGER' : 'VARCHAR'}`);
  await connection.run(`CREATE TABLE events (${columns}, failed BOOLEAN)`);
  const appender = await connection.createAppender('events');
  for (let index = 0; index < events; index++) {
    const event = readEvent(JSON.parse(eventAt(index)));
    for (const path of PATHS) {
      const value = path.split('.').reduce((inner, key) => inner?.[key], event.attributes);
      if (value == null) appender.appendNull();
      else if (isNumeric(path)) appender.appendInteger(value);
      else appender.appendVarchar(value);
    }
    appender.appendBoolean(readingOf(event).causes.length > 0);
    appender.endRow();
  }
  appender.closeSync();
}

async function inDuckDb(connection: DuckDBConnection, path: string): Promise<Timed> {
  const startedAt = now();
  const result = await connection.runAndReadAll(
    `SELECT count(*) AS n, count_if(failed), "${path}" FROM events WHERE "${path}" IS NOT NULL
     GROUP BY "${path}" ORDER BY n DESC, "${path}"::VARCHAR LIMIT 100`,
  );
  return { ms: now() - startedAt, counts: result.getRows().map(([count, failed]) => `${count}/${failed}`) };
}

/** Gives the page `askWorker`, which asks as the page itself does, through Comlink's messages. */
const TAP_WORKER = `new Promise((tapped) => {
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (...message) {
    Worker.prototype.postMessage = postMessage;
    window.askWorker = (...values) => new Promise((resolve) => {
      const id = crypto.randomUUID();
      const hear = ({ data }) => {
        if (data.id !== id) return;
        this.removeEventListener('message', hear);
        resolve(data.value);
      };
      this.addEventListener('message', hear);
      this.postMessage({ id, type: 'APPLY', path: ['ask'], argumentList: values.map((value) => ({ type: 'RAW', value })) });
    });
    this.postMessage(...message);
    tapped();
  };
})`;

/** The worker keeps only its last breakdown, so one by another field is counted afresh. */
function inWorker({ page }: Tab, path: string): Promise<Timed> {
  return page.evaluate(async (by) => {
    const startedAt = performance.now();
    for (;;) {
      const { isPartial, rows } = await askWorker(
        'breakdown',
        { list: 'events', q: '', by },
        { isUtc: true },
      );
      if (!isPartial)
        return { ms: performance.now() - startedAt, counts: rows.map((row) => `${row.count}/${row.failed}`) };
    }
  }, path);
}

async function compare(tab: Tab, connection: DuckDBConnection, events: number): Promise<Figure[]> {
  const times = PATHS.map(() => ({ ours: [] as number[], theirs: [] as number[] }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [place, path] of PATHS.entries()) {
      const [ours, theirs] = [await inWorker(tab, path), await inDuckDb(connection, path)];
      if (String(ours.counts) !== String(theirs.counts))
        throw new Error(`By ${path}, the console counts ${ours.counts} and DuckDB ${theirs.counts}.`);
      times[place].ours.push(ours.ms);
      times[place].theirs.push(theirs.ms);
    }
  }
  return times.map(({ ours, theirs }, place) =>
    ratioFigure(
      `Breakdown of ${whole(events)} events by \`${PATHS[place]}\`, against DuckDB's \`GROUP BY\``,
      median(ours) / median(theirs),
      undefined,
      `${median(ours).toFixed(1)} ms against ${median(theirs).toFixed(1)} ms; the first time ${whole(ours[0])} against ${whole(theirs[0])}`,
    ),
  );
}

/** The same events in the worker and in DuckDB, which has its own defaults and all cores. They take turns. */
export async function measureBreakdown(events: number): Promise<Figure[]> {
  const eventAt = realFleet();
  const database = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  const connection = await database.connect();
  const inTab = async (tab: Tab): Promise<Figure[]> => {
    await tab.load(events);
    await tab.page.evaluate(TAP_WORKER);
    return compare(tab, connection, events);
  };
  try {
    await load(connection, eventAt, events);
    return await withSource(events, (source) => withTab(source, inTab), inTurn(eventAt));
  } finally {
    connection.closeSync();
    database.closeSync();
  }
}

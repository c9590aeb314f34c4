import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { supervisorTime } from '../../demo/cloud-event.ts';
import { Random } from '../../demo/fleet/random.ts';
import { fixturePath } from '../support/fixtures.ts';

/** The text of the event at an index, counted from 0. */
export type EventAt = (index: number) => string;

const DAY_MS = 86_400_000;
/** The recording lasts just under this. */
const SHORTEST_LAP_MS = 10_000;

const FRESH = /(?<="(?:id|time|updatedAt|signature)":")([^"]+)/;
const TIME = /^(.{19})(\.\d+)?\+00:00$/;
const UUID_LENGTH = 36;

/** Text as it stands, a time in milliseconds into the lap, or a value to draw anew. */
type Piece = string | number | { fresh: 'id' | 'signature' };

function piecesOf(line: string, began: number): Piece[] {
  const text = line.slice(line.indexOf('"event":') + '"event":'.length, -1);
  return text.split(FRESH).map((part, index) => {
    if (index % 2 === 0) return part;
    const [, second, fraction = 0] = TIME.exec(part) ?? [];
    if (second) return Date.parse(`${second}Z`) - began + Number(fraction) * 1000;
    return { fresh: part.length === UUID_LENGTH ? 'id' : 'signature' };
  });
}

const LINES = String(gunzipSync(readFileSync(fixturePath('real-fleet/stream.jsonl.gz'))))
  .trim()
  .split('\n');
const BEGAN = Date.parse(JSON.parse(LINES[0]).event.time);
const LAP = LINES.map((line) => piecesOf(line, BEGAN));

export const LAP_EVENTS = LAP.length;
export const LAP_RUNS = LINES.filter((line) => line.includes('.network_scope"')).length;

function signatureFrom(random: Random): string {
  return Buffer.from(Array.from({ length: 8 }, () => random.hex() + random.hex()).join(''), 'hex').toString(
    'base64url',
  );
}

/**
 * The recording of the real fleet, lap after lap, with fresh ids and signatures and with time moving on.
 * A million events are 119,000 runs of six cells. By default three million end before the present.
 */
export function realFleet(beginsAt = Date.now() - DAY_MS / 4, lapMs = SHORTEST_LAP_MS): EventAt {
  return (index) => {
    const lap = Math.floor(index / LAP_EVENTS);
    // Without it every lap would have the same nanoseconds.
    const shiftMs = new Random(lap).fraction();
    const random = new Random(index);
    const id = random.uuid();
    return LAP[index % LAP_EVENTS]
      .map((piece) => {
        if (typeof piece === 'string') return piece;
        if (typeof piece === 'number') return supervisorTime(beginsAt + lap * lapMs, piece + shiftMs);
        return piece.fresh === 'id' ? id : signatureFrom(random);
      })
      .join('');
  };
}

/** The same, with `events` spread over the 90 days that a server keeps. */
export function ninetyDays(events: number): EventAt {
  return realFleet(Date.now() - 90 * DAY_MS, Math.floor((90 * DAY_MS) / Math.ceil(events / LAP_EVENTS)));
}

export function* inTurn(eventAt: EventAt): Generator<string, never> {
  for (let index = 0; ; index++) yield eventAt(index);
}

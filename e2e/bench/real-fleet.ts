import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { supervisorTime } from '../../demo/cloud-event.ts';
import { Random } from '../../demo/fleet/random.ts';
import { fixturePath } from '../support/fixtures.ts';

/** The text of the event at an index, counted from 0. */
export type EventAt = (index: number) => string;

const DAY_MS = 86_400_000;

const FRESH = /(?<="(?:id|time|updatedAt|signature)":")([^"]+)/;
/** In CI each lap also has new cells, specs and pipelines. */
const FRESH_IN_CI =
  /((?<="(?:id|time|updatedAt|signature|externalRunId)":")[^"]+|(?<=gh-)[\da-f]{8}|(?<=[":])[\da-f]{8}(?=[\da-f]{56}"))/;
const TIME = /^(.{19})(\.\d+)?\+00:00$/;
const UUID_LENGTH = 36;
const PIPELINES_A_LAP = 60;

/** Text as it stands, a time in milliseconds into the lap, or a value to draw anew. */
type Piece = string | number | ((lap: number, id: string, random: Random) => string);

function signatureFrom(random: Random): string {
  return Buffer.from(Array.from({ length: 8 }, () => random.hex() + random.hex()).join(''), 'hex').toString(
    'base64url',
  );
}

function freshPieceOf(part: string, began: number): Piece {
  const [, second, fraction = 0] = TIME.exec(part) ?? [];
  if (second) return Date.parse(`${second}Z`) - began + Number(fraction) * 1000;
  if (part.length === UUID_LENGTH) return (_, id) => id;
  if (part.length > UUID_LENGTH) return (_, __, random) => signatureFrom(random);
  if (part.length < 8) return (lap) => String(Number(part) + lap * PIPELINES_A_LAP);
  return (lap) =>
    ((Number.parseInt(part, 16) ^ Math.imul(lap, 0x9e3779b1)) >>> 0).toString(16).padStart(8, '0');
}

/** A recording that can be played lap after lap, with fresh ids and signatures and with time moving on. */
export interface Shape {
  name: string;
  /** A cell that runs again and again. */
  cell: string;
  lapEvents: number;
  lapRuns: number;
  /** By default three million events end before the present. */
  play(beginsAt?: number, lapMs?: number): EventAt;
}

/** The recording lasts just under `shortestLapMs`. */
function shapeOf(name: string, cell: string, folder: string, fresh: RegExp, shortestLapMs: number): Shape {
  const lines = String(gunzipSync(readFileSync(fixturePath(`${folder}/stream.jsonl.gz`))))
    .trim()
    .split('\n');
  const began = Date.parse(JSON.parse(lines[0]).event.time);
  const events = lines.map((line) =>
    line
      .slice(line.indexOf('"event":') + '"event":'.length, -1)
      .split(fresh)
      .map((part, index) => (index % 2 === 0 ? part : freshPieceOf(part, began))),
  );
  return {
    name,
    cell,
    lapEvents: lines.length,
    lapRuns: lines.filter((line) => line.includes('.network_scope"')).length,
    play:
      (beginsAt = Date.now() - DAY_MS / 4, lapMs = shortestLapMs) =>
      (index) => {
        const lap = Math.floor(index / lines.length);
        // Without it every lap would have the same nanoseconds.
        const shiftMs = new Random(lap).fraction();
        const random = new Random(index);
        const id = random.uuid();
        return events[index % lines.length]
          .map((piece) => {
            if (typeof piece === 'string') return piece;
            if (typeof piece === 'number') return supervisorTime(beginsAt + lap * lapMs, piece + shiftMs);
            return piece(lap, id, random);
          })
          .join('');
      },
  };
}

/** A million events are 119,000 runs of six cells. */
export const SIX_CELLS = shapeOf('six cells', 'unit-tests', 'real-fleet', FRESH, 10_000);
/** A million events are 120,000 runs of 87,000 cells. */
export const CI_FLEET = shapeOf('CI', 'backup-db', 'ci-fleet', FRESH_IN_CI, 17_000);

const REASONS = 2000;
/** Digits would be set aside as an id, so the number is spelt in letters. */
const wordFor = (number: number): string => String(number).replace(/\d/g, (digit) => 'aeioulnrst'[digit]);

/** The CI fleet, whose failed commands give 2,000 different reasons between them. */
export const MANY_REASONS: Shape = {
  ...CI_FLEET,
  name: 'CI with 2,000 reasons',
  play(...timing) {
    const eventAt = CI_FLEET.play(...timing);
    return (index) =>
      eventAt(index).replace(
        /command exited with status \d+/,
        () => `export sink: bucket ${wordFor(new Random(index).between(0, REASONS))} is full`,
      );
  },
};

export const { play: realFleet, lapEvents: LAP_EVENTS } = SIX_CELLS;

/** The real fleet, with `events` spread over the 90 days that a server keeps. */
export function ninetyDays(events: number): EventAt {
  return realFleet(Date.now() - 90 * DAY_MS, Math.floor((90 * DAY_MS) / Math.ceil(events / LAP_EVENTS)));
}

export function* inTurn(eventAt: EventAt): Generator<string, never> {
  for (let index = 0; ; index++) yield eventAt(index);
}

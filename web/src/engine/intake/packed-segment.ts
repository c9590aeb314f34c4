import type { Actor } from '../../cellos/authority/actor.ts';
import type { EventPath } from '../../cellos/event.ts';
import { type Facts, isSameOrigin, type Origin } from '../../cellos/runs/mark.ts';
import { sharedStated } from '../../cellos/runs/stated.ts';
import type { Step } from '../../cellos/runs/steps.ts';
import { intern } from '../../lib/intern.ts';
import { boundedMemo } from '../../lib/memo.ts';
import type { Bytes } from '../log/bytes.ts';
import { type Effect, effectOf, entryOf } from '../log/entry.ts';
import type { Envelope } from '../log/envelope.ts';
import type { Segment, ShapeGroup } from '../log/segment.ts';
import { SEGMENT_BYTES, SegmentBuilder } from '../log/segment-builder.ts';
import { Shape } from '../log/shape.ts';
import { Shredder } from '../log/shredder.ts';
import type { Frame } from './frames.ts';

interface Sender {
  cellId: string;
  origin: Origin;
}

/** A segment and its events' effects, as plain data that crosses from one worker to another cheaply. */
export interface PackedSegment {
  columns: Omit<Segment, 'groups' | 'marks' | 'copies'>;
  groups: (Omit<ShapeGroup, 'shape'> & { skeleton: string; path: EventPath })[];
  /** By row. 0 for an event with no id. */
  identities: Float64Array;
  /** For the rows that leave a mark. */
  senders: (Sender | undefined)[];
  steps: Uint8Array;
  facts: (Facts | undefined)[];
  formations: Map<number, Effect['formation']>;
}

const MOST_KNOWN = 10_000;
/** A cell’s origins alternate, as some events of a run lack its `specId` or `correlation`. */
const RECENT_SENDERS = 4;
let shredder = new Shredder();

function isSameFacts(a: Facts, b: Facts): boolean {
  for (const key in a) if (a[key as keyof Facts] !== b[key as keyof Facts]) return false;
  return true;
}

/** A cell's runs mostly report the same facts at each step, and one object for them all saves time and memory. */
function sharedFactsOf(effects: readonly Effect[]): (Facts | undefined)[] {
  const lastByStep: Map<string | undefined, Facts>[] = [];
  return effects.map(({ cellId, mark }) => {
    if (!mark) return undefined;
    lastByStep[mark.step] ??= new Map();
    const lastOfCells = lastByStep[mark.step] as Map<string | undefined, Facts>;
    const last = lastOfCells.get(cellId);
    // One step's facts always have the same keys.
    if (last && isSameFacts(last, mark.facts)) return last;
    lastOfCells.set(cellId, mark.facts);
    return mark.facts;
  });
}

function packedOf(segment: Segment, effects: readonly Effect[]): PackedSegment {
  const { groups, marks, copies: _, ...columns } = segment;
  const recentSenders = new Map<string, Sender[]>();
  const senderOf = ({ cellId, mark }: Effect): Sender | undefined => {
    if (!mark || cellId === undefined) return undefined;
    const recent = recentSenders.get(cellId) ?? [];
    const known = recent.find(({ origin }) => isSameOrigin(origin, mark.origin));
    if (known) return known;
    const sender = { cellId, origin: mark.origin };
    recentSenders.set(cellId, [sender, ...recent].slice(0, RECENT_SENDERS));
    return sender;
  };
  return {
    columns,
    groups: groups.map(({ shape: { skeleton, path }, ...group }) => ({ ...group, skeleton, path })),
    identities: new Float64Array(effects.map(({ identity }) => identity ?? 0)),
    senders: effects.map(senderOf),
    steps: new Uint8Array(marks.map((mark) => mark?.step ?? 0)),
    facts: sharedFactsOf(effects),
    formations: new Map(effects.flatMap(({ formation }, row) => (formation ? [[row, formation]] : []))),
  };
}

/** Reads events, given in order, and cuts them into columns. This is most of the work of taking them in. */
export function pack(envelopes: Iterable<Envelope>, segmentEvents: number): PackedSegment[] {
  const segments: PackedSegment[] = [];
  let builder = new SegmentBuilder(shredder);
  let effects: Effect[] = [];
  for (const envelope of envelopes) {
    const entry = entryOf(envelope);
    builder.add(envelope.text, entry, false);
    effects.push(effectOf(entry));
    if (builder.length < segmentEvents && builder.bytes < SEGMENT_BYTES) continue;
    segments.push(packedOf(builder.build(), effects));
    [builder, effects] = [new SegmentBuilder(shredder), []];
  }
  return effects.length > 0 ? [...segments, packedOf(builder.build(), effects)] : segments;
}

/** As `pack`, without parsing each event. Throws unless all are plain, valid JSON. */
export function packBytes(text: Bytes, frames: readonly Frame[], segmentEvents: number): PackedSegment[] {
  const parts: Frame[][] = [];
  for (const frame of frames) {
    const part = parts.at(-1) ?? [];
    const hasRoom = part[0] && part.length < segmentEvents && frame.start - part[0].start < SEGMENT_BYTES;
    if (hasRoom) part.push(frame);
    else parts.push([frame]);
  }
  try {
    return parts.map((part) => {
      const builder = new SegmentBuilder(shredder);
      const effects = builder.addBytes(text, part);
      return packedOf(builder.build(), effects);
    });
  } catch (error) {
    // A shape that was learnt from invalid JSON would cut valid events in the wrong places.
    shredder = new Shredder();
    throw error;
  }
}

// A packed segment brings its own copy of each. What is computed from one is kept with it, so equal ones must be the same.
const sharedShape = boundedMemo<Shape>(MOST_KNOWN);
const sharedActor = boundedMemo<Actor>(MOST_KNOWN);

function effectAt(packed: PackedSegment, row: number): Effect {
  const seq = packed.columns.seqs[row] as number;
  const time = packed.columns.times[row] as number;
  const [sender, facts] = [packed.senders[row], packed.facts[row]];
  if (facts?.specHash) facts.specHash = intern(facts.specHash);
  if (facts?.reason) facts.reason = intern(facts.reason);
  return {
    seq,
    identity: packed.identities[row] || undefined,
    cellId: sender?.cellId,
    mark: sender &&
      facts && {
        seq,
        time: Number.isNaN(time) ? undefined : time,
        step: packed.steps[row] as Step,
        origin: sender.origin,
        facts,
        verdict: undefined,
        run: undefined,
      },
    formation: packed.formations.get(row),
  };
}

/** Makes a segment of a packed segment. `apply` gets each event's effect, in order, and says whether it is a copy. */
export function unpack(packed: PackedSegment, apply: (effect: Effect) => boolean): Segment {
  const { columns, groups, senders } = packed;
  const actors = new Map(
    columns.actors.map((actor) => [actor, sharedActor(JSON.stringify(actor), () => actor)]),
  );
  for (const sender of new Set(senders)) {
    if (!sender) continue;
    sender.origin.actor = actors.get(sender.origin.actor) ?? sender.origin.actor;
    sender.origin.stated = sharedStated(sender.origin.stated);
  }
  const copies = new Set<number>();
  const marks = senders.map((_, row) => {
    const effect = effectAt(packed, row);
    if (apply(effect)) copies.add(row);
    return copies.has(row) ? undefined : effect.mark;
  });
  return {
    ...columns,
    actors: [...actors.values()],
    predicates: columns.predicates.map(intern),
    groups: groups.map(({ skeleton, path, size, slotCount, rowsAt, codesAt }) => {
      const shape = sharedShape(path + skeleton, () => new Shape(skeleton, path));
      return { shape, size, slotCount, rowsAt, codesAt };
    }),
    marks,
    copies,
  };
}

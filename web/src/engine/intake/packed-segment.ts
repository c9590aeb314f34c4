import type { Actor } from '../../cellos/authority/actor.ts';
import type { EventPath } from '../../cellos/event.ts';
import { type Facts, isSameOrigin, type Origin, type RunMark } from '../../cellos/runs/mark.ts';
import { sharedStated } from '../../cellos/runs/stated.ts';
import type { Step } from '../../cellos/runs/steps.ts';
import { inBlocks, pushTo } from '../../lib/lists.ts';
import { boundedMemo, intern } from '../../lib/memo.ts';
import type { Bytes } from '../log/bytes.ts';
import { type Effect, effectOf, entryOf } from '../log/entry.ts';
import type { Envelope } from '../log/envelope.ts';
import type { Segment, ShapeGroup } from '../log/segment.ts';
import { SEGMENT_BYTES, SegmentBuilder } from '../log/segment-builder.ts';
import { Shape } from '../log/shape.ts';
import { forgetShapes } from '../log/shredder.ts';
import type { Frame } from './frames.ts';

interface Sender {
  cellId: string;
  origin: Origin;
}

/** A mark's cell and origin as they are serialised, with an index into the segment's actors in place of the actor. */
type WrittenSender = Omit<Origin, 'actor'> & { cellId: string; actor: number };

/** A column's dictionary of values, and each row's index into it. The values are JSON, as cloning is far slower. */
interface Shared {
  json: string;
  codes: Uint16Array;
}

/** A segment and its events' effects, as plain data that crosses from one worker to another cheaply. */
export interface PackedSegment {
  columns: Omit<Segment, 'groups' | 'marks' | 'copies'>;
  groups: (Omit<ShapeGroup, 'shape'> & { skeleton: string; path: EventPath })[];
  /** Each row's `identityOf` hash, or 0 for an event with no id. */
  identities: Float64Array;
  /** The cell and origin of each row that has a `RunMark`. Rows with none have code 0, which is null. */
  senders: Shared;
  steps: Uint8Array;
  facts: Shared;
  formations: Map<number, Effect['formation']>;
}

const MOST_KNOWN = 10_000;
/** How many recent values of the same key `sharing` compares. 1 is too few, since a cell's origins alternate. */
const RECENT_VALUES = 6;

function isSameFacts(a: Facts, b: Facts): boolean {
  // One step's facts always have the same keys.
  for (const key in a) if (a[key as keyof Facts] !== b[key as keyof Facts]) return false;
  return true;
}

/** A dictionary coder. A value reuses the code of an equal, recent value with the same key. Codes begin at 1. */
function sharing<Key, Value>(isSame: (a: Value, b: Value) => boolean) {
  const values: Value[] = [];
  const codesByKey = new Map<Key, number[]>();
  function codeOf(key: Key, value: Value): number {
    const codes = codesByKey.get(key) ?? [];
    for (let at = codes.length - 1; at >= Math.max(0, codes.length - RECENT_VALUES); at--)
      if (isSame(values[(codes[at] as number) - 1] as Value, value)) return codes[at] as number;
    pushTo(codesByKey, key, values.push(value));
    return values.length;
  }
  return { values, codeOf };
}

function packedOf(segment: Segment, effects: readonly Effect[]): PackedSegment {
  const { groups, marks: _, copies: __, ...columns } = segment;
  const { length, actors } = segment;
  const senders = sharing<string, Sender>((a, b) => isSameOrigin(a.origin, b.origin));
  const facts = sharing<Step, Facts>(isSameFacts);
  const [senderCodes, factsCodes] = [new Uint16Array(length), new Uint16Array(length)];
  const [identities, steps] = [new Float64Array(length), new Uint8Array(length)];
  const formations: PackedSegment['formations'] = new Map();
  effects.forEach(({ identity = 0, cellId, mark, formation }, row) => {
    identities[row] = identity;
    if (formation) formations.set(row, formation);
    if (!mark || cellId === undefined) return;
    steps[row] = mark.step;
    senderCodes[row] = senders.codeOf(cellId, { cellId, origin: mark.origin });
    factsCodes[row] = facts.codeOf(mark.step, mark.facts);
  });
  const written = senders.values.map(
    ({ cellId, origin }): WrittenSender => ({ ...origin, cellId, actor: actors.indexOf(origin.actor) }),
  );
  return {
    columns,
    groups: groups.map(({ shape: { skeleton, path }, ...group }) => ({ ...group, skeleton, path })),
    identities,
    senders: { json: JSON.stringify([null, ...written]), codes: senderCodes },
    steps,
    facts: { json: JSON.stringify([null, ...facts.values]), codes: factsCodes },
    formations,
  };
}

/** Parses events, given in order, and packs them into segments. This is most of the work of loading them. */
export function pack(envelopes: readonly Envelope[], segmentEvents: number): PackedSegment[] {
  return inBlocks(envelopes, ({ text }) => text.length, SEGMENT_BYTES, segmentEvents).map((part) => {
    const builder = new SegmentBuilder();
    const effects = part.map((envelope) => {
      const entry = entryOf(envelope);
      builder.add(envelope.text, entry, false);
      return effectOf(entry);
    });
    return packedOf(builder.build(), effects);
  });
}

/** As `pack`, without parsing each event. Throws if an event is invalid JSON, or has encoded data (`isEncoded`). */
export function packBytes(text: Bytes, frames: readonly Frame[], segmentEvents: number): PackedSegment[] {
  try {
    return inBlocks(frames, ({ start, end }) => end - start, SEGMENT_BYTES, segmentEvents).map((part) => {
      const builder = new SegmentBuilder();
      const effects = builder.addBytes(text, part);
      return packedOf(builder.build(), effects);
    });
  } catch (error) {
    // A shape that was learnt from invalid JSON would cut valid events in the wrong places.
    forgetShapes();
    throw error;
  }
}

// Each packed segment brings its own copies of shapes and actors. They are interned, since caches go by identity.
const sharedShape = boundedMemo<Shape>(MOST_KNOWN);
const sharedActor = boundedMemo<Actor>(MOST_KNOWN);

function senderOf(written: WrittenSender, actors: readonly Actor[]): Sender {
  const { cellId, runId, specId, actor, stated, correlation, session, signer } = written;
  return {
    cellId,
    origin: {
      runId: intern(runId),
      specId,
      actor: actors[actor] as Actor,
      stated: sharedStated(stated),
      correlation,
      session,
      signer,
    },
  };
}

function factsIn({ json }: Shared): (Facts | null)[] {
  const all: (Facts | null)[] = JSON.parse(json);
  for (const facts of all) {
    if (facts?.specHash) facts.specHash = intern(facts.specHash);
    if (facts?.reason) facts.reason = intern(facts.reason);
  }
  return all;
}

/** Rebuilds a segment. `apply` gets each event's effect, in order, and returns whether the event is a copy. */
export function unpack(packed: PackedSegment, apply: (effect: Effect) => boolean): Segment {
  const { columns, groups, identities, steps, formations } = packed;
  const actors = columns.actors.map((actor) => sharedActor(JSON.stringify(actor), () => actor));
  const written: (WrittenSender | null)[] = JSON.parse(packed.senders.json);
  const senders = written.map((sender) => (sender ? senderOf(sender, actors) : undefined));
  const facts = factsIn(packed.facts);
  const copies = new Set<number>();
  const marks = new Array<RunMark | undefined>(columns.length);
  for (let row = 0; row < marks.length; row++) {
    const seq = columns.seqs[row] as number;
    const time = columns.times[row] as number;
    const sender = senders[packed.senders.codes[row] as number];
    const mark = sender && {
      seq,
      time: Number.isNaN(time) ? undefined : time,
      step: steps[row] as Step,
      origin: sender.origin,
      facts: facts[packed.facts.codes[row] as number] as Facts,
      verdict: undefined,
      run: undefined,
    };
    const identity = identities[row] || undefined;
    if (apply({ seq, identity, cellId: sender?.cellId, mark, formation: formations.get(row) }))
      copies.add(row);
    else marks[row] = mark;
  }
  return {
    ...columns,
    actors,
    predicates: columns.predicates.map(intern),
    groups: groups.map(({ skeleton, path, size, slotCount, rowsAt, columnsAt }) => {
      const shape = sharedShape(path + skeleton, () => new Shape(skeleton, path));
      return { shape, size, slotCount, rowsAt, columnsAt };
    }),
    marks,
    copies,
  };
}

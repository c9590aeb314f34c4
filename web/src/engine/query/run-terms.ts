/** Lets a term about runs, such as `job:build`, filter events and cells. An event or cell matches if its run does. */

import type { RunMark } from '../../cellos/runs/mark.ts';
import type { Run } from '../../cellos/runs/run.ts';
import { labelOf } from '../../cellos/runs/stated.ts';
import { pushTo } from '../../lib/lists.ts';
import type { Segment } from '../log/segment.ts';
import { cached } from '../state/cache.ts';
import type { Context } from '../state/context.ts';
import { segmentsOf } from '../state/run-events.ts';
import type { RunChunk } from '../state/run-index.ts';
import { isRunsFlag } from './fleet-fields.ts';
import type { Test } from './record-query.ts';
import { type RunField, textField } from './run-field.ts';
import { RUN_FIELDS, RUN_QUERY } from './run-fields.ts';
import type { Term } from './tree.ts';

/** Terms that an event answers itself, and not through its run. */
export const EVENT_TERMS = [
  'is',
  'type',
  'cell',
  'formation',
  'who',
  'cause',
  'run',
  'spec',
  'source',
  'signature',
  'seq',
  'time',
];
export const EVENT_ATTRIBUTE =
  /^(data|id|source|subject|specversion|datacontenttype|auth(type|id|claims))(\.|$)/;

/** Whether `name:` filters by a label: some run has a label of that name, and no term or event attribute does. */
function isLabelName(context: Context, name: string): boolean {
  const isTaken =
    EVENT_TERMS.includes(name) || EVENT_ATTRIBUTE.test(name) || Object.hasOwn(RUN_QUERY.filters, name);
  return !isTaken && context.labelNames().includes(name);
}

/** The field of a run, or the label, that a lower-case name stands for. */
export const runFieldOf = (context: Context, name: string): RunField | undefined =>
  RUN_FIELDS.get(name) ??
  (isLabelName(context, name) ? textField(name, name, ({ stated }) => labelOf(stated, name)) : undefined);

/** The term as a test of runs. Undefined for free text, and for a term that events answer. Throws QueryError. */
export function runTestOf(context: Context, term: Term): Test<Run> | undefined {
  const { field: name } = term;
  if (name === undefined || (EVENT_TERMS.includes(name) && !isRunsFlag(term))) return undefined;
  const filter = Object.hasOwn(RUN_QUERY.filters, name)
    ? RUN_QUERY.filters[name]
    : runFieldOf(context, name)?.filter;
  return filter?.(term, context);
}

const KEPT_TERMS = 12;

/** The matching runs' first `seq`s, and the events to exclude because they joined a run after the moment shown. */
export type RunSet = [firstSeqs: number[], notYetTheirs: number[]];

const matchingIn = cached((context, chunk: RunChunk, term: Term): RunSet => {
  const { store, at = Infinity } = context;
  const test = runTestOf(context, term) ?? (() => false);
  const firstSeqs = chunk.filter(test).map(({ firstSeq }) => firstSeq);
  const adoptions =
    at < Infinity ? firstSeqs.map((seq) => store.cells.runBeginningAt(seq)?.record.adopted) : [];
  return [firstSeqs, adoptions.flatMap((adopted) => (adopted && adopted.at > at ? adopted.mark.seq : []))];
}, KEPT_TERMS);

/** For each segment, the matching runs that may have events in it. A `RunSet` is reused until its runs change. */
export function runsBySegment(context: Context, term: Term): Map<Segment, RunSet[]> {
  const bySegment = new Map<Segment, RunSet[]>();
  for (const chunk of context.runs()) {
    const set = matchingIn(context, chunk, term);
    if (set[0].length === 0) continue;
    for (const segment of segmentsOf(context.store, chunk)) pushTo(bySegment, segment, set);
  }
  return bySegment;
}

/** The rows of a segment that belong to these runs. A second copy of an event belongs to none. */
export function scanRuns(segment: Segment, sets: readonly RunSet[] = []): Uint8Array {
  const mask = new Uint8Array(segment.length);
  if (sets.length === 0) return mask;
  const wanted = new Set<number | undefined>(sets.flatMap(([firstSeqs]) => firstSeqs));
  const excluded = sets.flatMap(([, notYetTheirs]) => notYetTheirs);
  const isWanted = (mark: RunMark | undefined): boolean =>
    wanted.has(mark?.run?.first.seq) && !excluded.includes(mark?.seq ?? 0);
  for (let row = 0; row < mask.length; row++) if (isWanted(segment.marks[row])) mask[row] = 1;
  return mask;
}

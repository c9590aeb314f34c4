/** A run's terms on lists that are not of runs. An entry matches if the run that it belongs to does. */

import type { Run } from '../../cellos/runs/run.ts';
import { labelOf } from '../../cellos/runs/stated.ts';
import { joined } from '../../lib/joined.ts';
import { pushTo } from '../../lib/push-to.ts';
import type { Segment } from '../log/segment.ts';
import { segmentsBetween } from '../log/segment.ts';
import { cached } from '../state/cache.ts';
import type { Context } from '../state/context.ts';
import type { RunChunk } from '../state/run-index.ts';
import type { Store } from '../state/store.ts';
import type { Test } from './record-query.ts';
import { textFilter } from './record-query.ts';
import type { RunField } from './run-field.ts';
import { field } from './run-field.ts';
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

/** A label works by its own name, unless a term has that name. */
function isLabelName(context: Context, name: string): boolean {
  const isTaken =
    EVENT_TERMS.includes(name) || EVENT_ATTRIBUTE.test(name) || Object.hasOwn(RUN_QUERY.filters, name);
  return !isTaken && context.labelNames().includes(name);
}

const labelField = (name: string): RunField => {
  const text = ({ stated }: Run): string | undefined => labelOf(stated, name);
  return field(
    name,
    text,
    textFilter((run) => [text(run)]),
  );
};

/** The field of a run, or the label, that a lower-case name stands for. */
export const runFieldOf = (context: Context, name: string): RunField | undefined =>
  RUN_FIELDS.get(name) ?? (isLabelName(context, name) ? labelField(name) : undefined);

/** Undefined unless the term is one that only a run can answer. Throws QueryError. */
export function runTestOf(context: Context, term: Term): Test<Run> | undefined {
  const { field: name } = term;
  if (name === undefined || EVENT_TERMS.includes(name)) return undefined;
  const filter = Object.hasOwn(RUN_QUERY.filters, name)
    ? RUN_QUERY.filters[name]
    : runFieldOf(context, name)?.filter;
  return filter?.(term, context);
}

const KEPT_TERMS = 12;

const firstSeqsIn = cached((context, chunk: RunChunk, term: Term): number[] => {
  const test = runTestOf(context, term) ?? (() => false);
  return chunk.runs.filter(test).map(({ firstSeq }) => firstSeq);
}, KEPT_TERMS);

/** For each segment, the first `seq` of the matching runs that may have events in it, as one list for each chunk. */
export function runsBySegment(context: Context, term: Term): Map<Segment, number[][]> {
  const segments = context.store.log.segments();
  const bySegment = new Map<Segment, number[][]>();
  for (const chunk of context.store.runs(context)) {
    const firstSeqs = firstSeqsIn(context, chunk, term);
    if (firstSeqs.length === 0) continue;
    for (const segment of segmentsBetween(segments, chunk.firstSeq, chunk.lastSeq))
      pushTo(bySegment, segment, firstSeqs);
  }
  return bySegment;
}

/** The rows of a segment that belong to these runs. */
export function scanRuns(store: Store, segment: Segment, firstSeqs: readonly number[][] = []): Uint8Array {
  const mask = new Uint8Array(segment.length);
  const wanted = new Set<number | undefined>(joined(firstSeqs));
  if (wanted.size === 0) return mask;
  for (let row = 0; row < mask.length; row++)
    if (wanted.has(segment.marks[row]?.run?.first.seq)) mask[row] = 1;
  for (const row of segment.copies.keys())
    mask[row] = Number(wanted.has(store.markAt({ segment, row })?.run?.first.seq));
  return mask;
}

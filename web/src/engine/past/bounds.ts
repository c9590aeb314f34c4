import { parseQuery } from '../query/parse.ts';
import { orProblem } from '../query/query-error.ts';
import type { Query, Term } from '../query/tree.ts';
import { isRelativeTime, numberSpan, type Span, timeSpan } from '../query/values.ts';
import type { TimeFrame } from '../state/context.ts';

/** The times and `seq`s outside which a query matches nothing. */
export interface Bounds {
  times: Span;
  seqs: Span;
  /** The query has a relative time such as `-3d`, so its matches move with the moment shown. */
  isRelative: boolean;
}

const ALL: Span = { from: -Infinity, to: Infinity };

function spanOf(query: Query, field: string, read: (term: Term) => Span): Span {
  if (query.kind === 'term') return query.field === field ? read(query) : ALL;
  if (query.kind === 'not') return ALL;
  const spans = query.parts.map((part) => spanOf(part, field, read));
  const [start, end] = query.kind === 'and' ? [Math.max, Math.min] : [Math.min, Math.max];
  return { from: start(...spans.map(({ from }) => from)), to: end(...spans.map(({ to }) => to)) };
}

function hasRelativeTime(query: Query): boolean {
  if (query.kind === 'term') return query.field === 'time' && isRelativeTime(query);
  return query.kind === 'not' ? hasRelativeTime(query.part) : query.parts.some(hasRelativeTime);
}

/** Undefined for a query that cannot be read. */
export function boundsOf(q: string, frame: TimeFrame): Bounds | undefined {
  const bounds = orProblem(() => {
    const query = parseQuery(q);
    const times = spanOf(query, 'time', (term) => timeSpan(term, frame));
    return { times, seqs: spanOf(query, 'seq', numberSpan), isRelative: hasRelativeTime(query) };
  });
  return bounds.problem ? undefined : bounds;
}

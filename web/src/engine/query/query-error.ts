import type { QueryProblem, Span } from './syntax.ts';

export class QueryError extends Error {
  readonly problem: QueryProblem;

  constructor(message: string, { start, end }: Span) {
    super(message);
    this.problem = { message, start, end };
  }
}

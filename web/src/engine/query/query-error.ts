import type { TextSpan } from './tree.ts';

export interface QueryProblem extends TextSpan {
  message: string;
}

export class QueryError extends Error {
  readonly problem: QueryProblem;

  constructor(message: string, { start, end }: TextSpan) {
    super(message);
    this.problem = { message, start, end };
  }
}

/** An answer to a question that holds a query, which may be mistyped. */
export type OrProblem<Answer> = (Answer & { problem?: undefined }) | { problem: QueryProblem };

export function orProblem<Answer extends object>(answer: () => Answer): OrProblem<Answer> {
  try {
    return answer();
  } catch (error) {
    if (error instanceof QueryError) return { problem: error.problem };
    throw error;
  }
}

import { useAnswer } from '../../client/use-answer.ts';
import type { OrProblem, QueryProblem } from '../../engine/query/query-error.ts';
import type { AnswerOf, Question } from '../../engine/questions.ts';

export interface Filtered<Answer> {
  /** Undefined until the engine has answered, and while the filter has a mistake. */
  answer: Answer | undefined;
  problem: QueryProblem | undefined;
  /** The question has changed, and this is still the answer to the previous one. */
  isBehind: boolean;
  error: Error | null;
}

/** The answer to a filter that has no mistake. */
export type Unmistaken<Name extends Question> = Exclude<AnswerOf<Name>, { problem: QueryProblem }>;

/** `useAnswer` for a question that holds a filter, with a mistake in the filter kept apart from the answer. */
export function useFiltered<Name extends Question>(
  ...question: Parameters<typeof useAnswer<Name>>
): Filtered<Unmistaken<Name>> {
  const { data, isPlaceholderData, error } = useAnswer(...question);
  const problem = (data as OrProblem<object> | undefined)?.problem;
  return { answer: problem ? undefined : (data as never), problem, isBehind: isPlaceholderData, error };
}

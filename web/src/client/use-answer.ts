import { skipToken, useQuery } from '@tanstack/react-query';
import { objectOf } from '../cellos/json.ts';
import type { QueryProblem } from '../engine/query/query-error.ts';
import type { AnswerOf, ParamsOf, Question } from '../engine/questions.ts';
import type { Viewpoint } from '../engine/state/context.ts';
import { zone } from '../ui/preferences.ts';
import { useAtom } from '../ui/use-atom.ts';
import { useAt, useAtTime } from './address.ts';
import { engine } from './engine.ts';
import { behind, inFront } from './priority.ts';
import { useStatus } from './status.ts';

/** A background answer rests many times as long as it took, so that it seldom delays another answer. */
const REST = { times: 30, leastMs: 800, mostMs: 15_000 };
const restsMs = new Map<Question, number>();

export function useViewpoint(): Viewpoint {
  return { at: useAt(), time: useAtTime(), isUtc: useAtom(zone) === 'utc' };
}

export function ask<Name extends Question>(
  name: Name,
  params: ParamsOf<Name>,
  viewpoint: Viewpoint,
): Promise<AnswerOf<Name>> {
  // Comlink's types lose the link between a question and its answer.
  return (engine.ask as unknown as typeof ask)(name, params, viewpoint);
}

async function askAndTime<Name extends Question>(
  ...asked: Parameters<typeof ask<Name>>
): Promise<AnswerOf<Name>> {
  const startedAt = Date.now();
  const answer = await ask(...asked);
  restsMs.set(asked[0], Math.min(REST.mostMs, Math.max(REST.leastMs, REST.times * (Date.now() - startedAt))));
  return answer;
}

export interface Answered<Answer> {
  /** Undefined until the engine has answered, and while the question's filter has a mistake. */
  answer: Answer | undefined;
  problem: QueryProblem | undefined;
  /** The question has changed, and this is still the answer to the previous one. */
  isBehind: boolean;
}

/** The answer to a filter that has no mistake. */
export type Unmistaken<Name extends Question> = Exclude<AnswerOf<Name>, { problem: QueryProblem }>;

/**
 * The engine's answer for the moment that the address names, kept up to date. With `null` for the
 * parameters nothing is asked. While a new answer is on its way, the last one stands in.
 * A background answer is a backdrop, such as a chart: it waits for the others, and is refreshed about once a second.
 */
export function useAnswer<Name extends Question>(
  name: Name,
  params: ParamsOf<Name> | null,
  { isBackground = false } = {},
): Answered<Unmistaken<Name>> {
  const viewpoint = useViewpoint();
  const historyId = useStatus((status) => status.historyId);
  const { data, isPlaceholderData } = useQuery<AnswerOf<Name>>({
    // In a key, null and undefined are the same.
    queryKey: [historyId, name, params === null ? 'unasked' : params, viewpoint, isBackground],
    meta: { isBackground },
    queryFn:
      params === null
        ? skipToken
        : () => (isBackground ? behind : inFront)(() => askAndTime(name, params, viewpoint)),
    // Never from another history.
    placeholderData: (last, query) =>
      query?.queryKey[0] === historyId && params !== null ? (last as never) : undefined,
    refetchInterval: ({ state }) => (objectOf(state.data).isPartial ? 1 : isBackground && restsMs.get(name)),
    refetchIntervalInBackground: isBackground,
  });
  const problem = (data as { problem?: QueryProblem } | null | undefined)?.problem;
  return { answer: problem ? undefined : (data as never), problem, isBehind: isPlaceholderData };
}

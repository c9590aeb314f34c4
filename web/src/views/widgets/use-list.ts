import { setParams, useParam } from '../../client/address.ts';
import { useStatus } from '../../client/status.ts';
import { type Answered, type Unmistaken, useAnswer } from '../../client/use-answer.ts';
import type { ListQuestion, Rows } from '../../engine/answers/ordered-list.ts';
import type { ParamsOf, Question } from '../../engine/questions.ts';
import { type ListWindow, useListWindow } from '../../ui/list-window.ts';
import type { Order, Sorting } from '../../ui/sort-heading.tsx';
import { useQ } from './filter-box.tsx';

export interface ListState<Key extends string> {
  question: ListQuestion<Key>;
  table: Sorting<Key> & { window: ListWindow };
}

/** The order in a parameter of the address. The first key is the default, and a `-` before a key reverses it. */
export function useSorting<Key extends string>(param: string, keys: readonly [Key, ...Key[]]): Sorting<Key> {
  const sort = useParam(param) ?? '';
  const key = keys.find((known) => known === sort.replace(/^-/, '')) ?? keys[0];
  const onOrder = (next: Order<Key>): void => {
    const text = (next.isReversed ? '-' : '') + next.key;
    setParams({ [param]: text === keys[0] ? undefined : text }, { replace: true });
  };
  return { order: { key, isReversed: sort.startsWith('-') }, onOrder };
}

/** A list's filter and order, from the address, and its window. */
export function useList<Key extends string>(keys: readonly [Key, ...Key[]]): ListState<Key> {
  const q = useQ();
  const sorting = useSorting('sort', keys);
  const window = useListWindow(`${useStatus((status) => status.historyId)} ${useParam('sort') ?? ''} ${q}`);
  return {
    question: { q, sort: sorting.order, isPinned: window.isEngaged, ...window.slice },
    table: { window, ...sorting },
  };
}

type KeyOf<Name extends Question> = ParamsOf<Name> extends ListQuestion<infer Key> ? Key : never;

/** A list with the engine's answer, where the question needs nothing but the list's own state. */
export function useAnsweredList<Name extends Question>(
  name: Name,
  keys: readonly [KeyOf<Name>, ...KeyOf<Name>[]],
): ListState<KeyOf<Name>> & Answered<Unmistaken<Name>> {
  const list = useList(keys);
  return { ...list, ...useAnswer(name, list.question as ParamsOf<Name>) };
}

/** A mistyped filter shows no rows. */
export function pageOf<Row>({
  answer,
  problem,
}: Pick<Answered<Rows<Row>>, 'answer' | 'problem'>): Rows<Row> | undefined {
  return problem ? { total: 0, offset: 0, rows: [] } : answer;
}

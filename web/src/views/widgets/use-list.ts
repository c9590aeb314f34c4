import { setParams, useParam } from '../../client/address.ts';
import { useStatus } from '../../client/status.ts';
import type { ListQuestion, Rows } from '../../engine/answers/ordered-list.ts';
import type { OrProblem } from '../../engine/query/query-error.ts';
import { type ListWindow, useListWindow } from '../../ui/list-window.ts';
import type { Order } from '../../ui/table.tsx';
import { useQ } from './filter-box.tsx';

export interface ListState<Key extends string> {
  question: ListQuestion<Key>;
  table: { window: ListWindow; order: Order<Key>; onOrder(order: Order<Key>): void };
}

/** A list's filter and order, from the address, and its window. The first key is the default order. */
export function useList<Key extends string>(keys: readonly [Key, ...Key[]]): ListState<Key> {
  const q = useQ();
  const sort = useParam('sort') ?? '';
  const window = useListWindow(`${useStatus((status) => status.historyId)} ${sort} ${q}`);
  const key = keys.find((known) => known === sort.replace(/^-/, '')) ?? keys[0];
  const order = { key, isReversed: sort.startsWith('-') };
  const onOrder = (next: Order<Key>): void => {
    const text = (next.isReversed ? '-' : '') + next.key;
    setParams({ sort: text === keys[0] ? undefined : text }, { replace: true });
  };
  return {
    question: { q, sort: order, isPinned: window.isEngaged, ...window.slice },
    table: { window, order, onOrder },
  };
}

/** A mistyped filter shows no rows. */
export function pageOf<Row>(answer: OrProblem<Rows<Row>> | undefined): Rows<Row> | undefined {
  return answer?.problem ? { total: 0, offset: 0, rows: [] } : answer;
}

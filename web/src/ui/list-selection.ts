import { type RefObject, useState } from 'react';
import { useListener } from './use-listener.ts';

/** The rows that the browser's text selection touches. A caret is where a Shift-click would select from. */
export interface SelectedRows {
  first: number;
  last: number;
  isCaret: boolean;
}

const ROW = '.table-entry';

function indexAt(grid: Element | null, node: Node | null | undefined): number | undefined {
  const row = (node instanceof Element ? node : node?.parentElement)?.closest(ROW);
  // `aria-rowindex` counts from 1, and the heading is row 1.
  return row && grid?.contains(row) ? Number(row.ariaRowIndex) - 2 : undefined;
}

function selectedIn(grid: Element | null): SelectedRows | undefined {
  const selection = getSelection();
  const ends = [selection?.anchorNode, selection?.focusNode].flatMap((node) => indexAt(grid, node) ?? []);
  if (!selection || ends.length === 0) return undefined;
  return { first: Math.min(...ends), last: Math.max(...ends), isCaret: selection.isCollapsed };
}

// biome-ignore lint/performance/useDomNodeTextContent: textContent runs a cell's parts together
const shownIn = (cell: HTMLElement): string => cell.innerText.replace(/\s+/g, ' ').trim();

/** Copies one line a row. The browser would put each cell on a line of its own. */
function copyRows(grid: Element | null, event: ClipboardEvent): void {
  const selection = getSelection();
  const [from, to] = [selection?.anchorNode, selection?.focusNode].map((node) => indexAt(grid, node));
  if (from === undefined || to === undefined || from === to) return;
  const lines = [...(grid?.querySelectorAll(ROW) ?? [])]
    .filter((row) => selection?.containsNode(row, true))
    .map((row) => [...row.querySelectorAll<HTMLElement>('[role=gridcell]')].map(shownIn).join('\t'));
  event.clipboardData?.setData('text/plain', lines.join('\n'));
  event.preventDefault();
}

/** Follows the text selection in a grid, and copies several rows as one line each. */
export function useSelectedRows(grid: RefObject<HTMLElement | null>): SelectedRows | undefined {
  const [selected, setSelected] = useState<SelectedRows>();
  useListener(document, 'selectionchange', () => {
    const now = selectedIn(grid.current);
    setSelected((before) => (JSON.stringify(before) === JSON.stringify(now) ? before : now));
  });
  useListener(document, 'copy', (event) => copyRows(grid.current, event));
  return selected;
}

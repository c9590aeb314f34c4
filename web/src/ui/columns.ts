import { type CSSProperties, type ReactNode, useMemo, useState } from 'react';
import { count } from '../lib/words.ts';
import type { ListWindow } from './list-window.ts';
import { useTimeFormat } from './time.tsx';

export interface Column<Row, Key extends string = string> {
  name: string;
  /** A CSS `flex` value, for a column whose width does not follow its content. */
  flex?: string;
  /** The column is no wider than the longest of these texts. Columns that need more share what is left. */
  textOf?(row: Row): string | undefined;
  /** The column is as wide as the longest of these times, so that none is ever cut. */
  timeOf?(row: Row): number | undefined;
  /** A table that is narrower than this leaves the column out. */
  needs?: 'medium' | 'wide';
  isAtEnd?: boolean;
  /** The column's cells are flex rows. Any other cell is one line of text, which is much cheaper to lay out. */
  hasParts?: boolean;
  className?: string;
  sortKey?: Key;
  /** A first click sorts the largest or the newest first. That is the default for right-aligned columns. */
  isDescending?: boolean;
  /** A tooltip for the heading. */
  hint?: string;
  /** By default, a cell shows its time or its text. */
  render?(row: Row): ReactNode;
}

/** A count that leaves its cell empty at zero. */
export const figure = (value: number): string => (value > 0 ? count(value) : '');

export function figureColumn<Row, Key extends string>(
  name: string,
  textOf: (row: Row) => string | undefined,
  rest: Partial<Column<Row, Key>>,
): Column<Row, Key> {
  return { name, textOf, isAtEnd: true, className: 'muted', ...rest };
}

export function timeColumn<Row, Key extends string>(
  name: string,
  timeOf: (row: Row) => number | undefined,
  rest: Partial<Column<Row, Key>>,
): Column<Row, Key> {
  return { name, timeOf, isAtEnd: true, className: 'muted', ...rest };
}

export type SizedColumn<Row, Key extends string = string> = Column<Row, Key> & { style: CSSProperties };

// Breakpoints are applied in script, because container queries restyle every row on every frame.
export const WIDTHS = { phone: 480, medium: 720, wide: 1040 };

/** Rather than cut a text to fewer characters than this, the table scrolls sideways. */
const SHORTEST_CUT = 12;
/** The room for the arrow beside a heading, in characters. */
const ARROW = 2;

/** A digit is up to a fifth wider than the average character of a time, which is the unit of width. */
const lengthOf = (text: string): number => text.length + Math.ceil(text.replace(/\D/g, '').length / 5);
const widthOf = (length: number | string): string => `calc(${length} * var(--figure-width))`;

function styleOf({ flex, textOf, timeOf, isAtEnd }: Column<never>, length: number): CSSProperties {
  if (flex) return { flex, minWidth: /^0 0 (.*)/.exec(flex)?.[1] };
  if (timeOf) return { flex: '0 0 0', minWidth: widthOf(`(${length} + var(--fraction-length, 0))`) };
  if (isAtEnd) return { flex: '0 0 0', minWidth: widthOf(length) };
  // One character more, since some letters are wider than a figure.
  const minWidth = widthOf(Math.min(length + 1, SHORTEST_CUT));
  return { flex: '1 1 0', minWidth, maxWidth: textOf && widthOf(length + 1) };
}

/**
 * The columns that the table has room for, with their widths. A column only grows until the list changes.
 * Columns are compared without their functions, so a view may build them anew at each render.
 */
export function useSizedColumns<Row, Key extends string>(
  all: readonly Column<Row, Key>[],
  rows: readonly Row[],
  { key: listKey, width }: ListWindow,
): SizedColumn<Row, Key>[] {
  const format = useTimeFormat();
  const key = JSON.stringify([listKey, all]);
  const [longest, setLongest] = useState({ key, all, lengths: [] as number[] });
  const before = longest.key === key ? longest.lengths : [];
  const lengths = all.map(({ name, textOf, timeOf }, index) => {
    const ofRows = rows.map((row) => {
      const time = timeOf?.(row);
      return time === undefined ? lengthOf(textOf?.(row) ?? '') : format.short(time).length;
    });
    return Math.max(before[index] ?? name.length + ARROW, ...ofRows);
  });
  if (lengths.some((length, index) => length !== before[index])) setLongest({ key, all, lengths });
  return useMemo(
    () =>
      longest.all
        .map((column, index) => ({ ...column, style: styleOf(column, longest.lengths[index] ?? 0) }))
        .filter(({ needs }) => !needs || width >= WIDTHS[needs]),
    [longest, width],
  );
}

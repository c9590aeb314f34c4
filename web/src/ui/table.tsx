// biome-ignore-all lint/a11y/useSemanticElements: a <table> cannot place its rows freely
// biome-ignore-all lint/a11y/useFocusableInteractive: focus stays on the grid, with aria-activedescendant
// biome-ignore-all lint/a11y/useKeyWithClickEvents: the grid handles the keys

import { replaceEqualDeep } from '@tanstack/react-query';
import { type MouseEvent, memo, type ReactNode, useEffect, useEffectEvent, useId, useRef } from 'react';
import { type Column, type SizedColumn, useSizedColumns, WIDTHS } from './columns.ts';
import { TabIndex } from './controls.tsx';
import { type ListWindow, ROW_HEIGHT, useScroll } from './list-window.ts';
import { Siblings } from './name.tsx';
import { useKeysOn, useShortcuts } from './shortcuts.ts';
import { SortHeading, type Sorting } from './sort-heading.tsx';
import { Time } from './time.tsx';
import './table.css';

export interface TableProps<Row, Key extends string> extends Sorting<Key> {
  label: string;
  window: ListWindow;
  columns: readonly Column<Row, Key>[];
  /** Undefined until the first rows come. */
  page: { total: number; offset: number; rows: readonly Row[] } | undefined;
  /** The names in a row, which stay apart from those of the others when they are shortened. */
  namesOf?(row: Row): (string | undefined)[];
  keyOf(row: Row): string | number;
  /** For scripts, as `data-state`. */
  stateOf?(row: Row): string;
  selectedKey?: string | number;
  onOpen(row: Row): void;
  /** The keyboard has moved to this row. */
  onReach?(row: Row): void;
  /** Shown when there are no rows. */
  empty: ReactNode;
  /** Floats over the rows. */
  children?: ReactNode;
}

function cellProps({ style, isAtEnd, hasParts, className = '' }: SizedColumn<never>): object {
  return {
    className: `row table-cell  ${hasParts ? '' : 'table-text'} ${className}`,
    style,
    'data-end': isAtEnd,
  };
}

function contentOf<Row>({ render, timeOf, textOf }: Column<Row>, row: Row): ReactNode {
  if (render) return render(row);
  const time = timeOf?.(row);
  return time === undefined ? textOf?.(row) : <Time value={time} />;
}

/** The width below which the table scrolls sideways. */
function leastWidthOf(columns: readonly SizedColumn<never>[]): string {
  const widths = columns.flatMap(({ style }) => style.minWidth ?? []);
  return `calc(${[...widths, `${columns.length - 1} * var(--gap)`, '2 * var(--margin)'].join(' + ')})`;
}

interface CellsProps<Row> {
  row: Row;
  columns: readonly SizedColumn<Row>[];
}

function Cells<Row>({ row, columns }: CellsProps<Row>): ReactNode {
  return (
    <TabIndex value={-1}>
      {columns.map((column) => (
        <div key={column.name} role="gridcell" {...cellProps(column)}>
          {contentOf(column, row)}
        </div>
      ))}
    </TabIndex>
  );
}

// A live list moves every row each frame, and changes few. The cast keeps the type parameter.
const StableCells = memo(
  Cells,
  (a, b) => a.columns === b.columns && replaceEqualDeep(a.row, b.row) === a.row,
) as typeof Cells;

/**
 * A React key for each row. When no row stays, as in a burst or a fast scroll, the new rows take over
 * the elements of the old ones, which cuts the time of that frame from 32 ms to 23 ms.
 */
function useElementKeys(ids: readonly (string | number)[]): number[] {
  const last = useRef({ keys: new Map<string | number, number>(), next: 0 }).current;
  const spare = ids.some((id) => last.keys.has(id)) ? [] : [...last.keys.values()];
  last.keys = new Map(ids.map((id, index) => [id, last.keys.get(id) ?? spare[index] ?? last.next++]));
  return [...last.keys.values()];
}

/** A list of any length that draws only the rows in view. */
export function Table<Row, Key extends string>(props: TableProps<Row, Key>): ReactNode {
  const { label, window, page, keyOf, selectedKey, order, onOrder, onOpen, onReach, empty, children } = props;
  const { total = 0, offset = 0, rows = [] } = page ?? {};
  const { active } = window;
  const id = useId();
  const columns = useSizedColumns(props.columns, rows, window);
  const minWidth = leastWidthOf(columns);
  const elementKeys = useElementKeys(rows.map(keyOf));
  const scroll = useScroll(window, total);
  const activeRow = active === undefined ? undefined : rows[active - offset];
  const activeKey = activeRow && keyOf(activeRow);

  const reach = useEffectEvent(() => {
    if (activeRow) onReach?.(activeRow);
  });
  useEffect(() => {
    if (activeKey !== undefined) reach();
  }, [activeKey]);

  const openKey = rows.some((row) => keyOf(row) === selectedKey) ? selectedKey : undefined;
  const { setHasOpenRow } = window;
  useEffect(() => setHasOpenRow(openKey !== undefined), [setHasOpenRow, openKey]);

  const move = (by: number): void => {
    if (total === 0) return;
    const firstInView = Math.ceil(window.top / ROW_HEIGHT);
    const wanted = active === undefined && Math.abs(by) === 1 ? firstInView : (active ?? firstInView) + by;
    const index = Math.max(0, Math.min(total - 1, wanted));
    window.scroller.current?.focus();
    window.setActive(index);
    scroll.reveal(index);
  };
  useShortcuts({ j: () => move(1), k: () => move(-1) });
  useShortcuts({ Escape: window.isEngaged ? window.reset : undefined }, { isFallback: true });

  const screenful = Math.max(2, Math.floor(window.height / ROW_HEIGHT) - 1);
  useKeysOn(window.scroller, {
    ArrowDown: () => move(1),
    ArrowUp: () => move(-1),
    PageDown: () => move(screenful),
    PageUp: () => move(-screenful),
    End: () => move(Infinity),
    Home: () => move(-Infinity),
    Enter: activeRow && (() => onOpen(activeRow)),
  });

  const onClick = ({ target }: MouseEvent, row: Row): void => {
    const isOwnAction = target instanceof Element && target.closest('a, button');
    if (!isOwnAction && getSelection()?.isCollapsed !== false) onOpen(row);
  };

  return (
    <div
      className="table column fill"
      data-narrow={window.width < WIDTHS.medium || undefined}
      data-phone={window.width < WIDTHS.phone || undefined}
    >
      <div
        ref={window.scroller}
        role="grid"
        className="table-scroller"
        tabIndex={0}
        aria-label={label}
        aria-rowcount={total + 1}
        data-has-active={activeRow && ''}
        aria-activedescendant={activeRow && `${id}-${active}`}
        onScroll={scroll.onScroll}
      >
        <div
          role="row"
          aria-rowindex={1}
          className="row table-row table-head muted small"
          style={{ minWidth }}
        >
          {columns.map((column) => (
            <SortHeading
              key={column.name}
              as="div"
              column={column}
              order={order}
              onOrder={onOrder}
              {...cellProps(column)}
            />
          ))}
        </div>
        <div
          role="presentation"
          className="table-body"
          style={{ height: scroll.bodyHeight, minWidth }}
          onPointerMove={() => window.setPointed(true)}
          onPointerLeave={() => window.setPointed(false)}
        >
          <Siblings
            value={rows.flatMap((row) => props.namesOf?.(row).filter((name) => name !== undefined) ?? [])}
          >
            {rows.map((row, index) => (
              <div
                key={elementKeys[index]}
                style={{ top: Math.round(scroll.topOf(offset + index)) }}
                id={offset + index === active ? `${id}-${active}` : undefined}
                role="row"
                className="row table-row table-entry"
                aria-rowindex={offset + index + 2}
                aria-selected={keyOf(row) === selectedKey}
                data-state={props.stateOf?.(row)}
                data-active={offset + index === active || undefined}
                onClick={(event) => onClick(event, row)}
              >
                <StableCells row={row} columns={columns} />
              </div>
            ))}
          </Siblings>
        </div>
      </div>
      {page && total === 0 && empty}
      {children}
    </div>
  );
}

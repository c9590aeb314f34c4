interface TreeRow {
  key: string;
  rails: boolean[];
  hasDelegates: boolean;
}

/** The current rows in the order of `pinned`. Rows that it lacks are only counted, as `waiting`. */
export function inPinnedOrder<Row extends TreeRow>(
  rows: readonly Row[],
  pinned: readonly Row[] | undefined,
): { shown: readonly Row[]; waiting: number } {
  if (!pinned) return { shown: rows, waiting: 0 };
  const present = new Map(rows.map((row) => [row.key, row]));
  const shown = pinned.flatMap(({ key, rails, hasDelegates }) => {
    const row = present.get(key);
    return row ? [{ ...row, rails, hasDelegates }] : [];
  });
  return { shown, waiting: rows.length - shown.length };
}

interface TreeRow {
  key: string;
  rails: boolean[];
  hasDelegates: boolean;
}

/** The present rows, in the places that they had in `held`. Those that had none wait. */
export function heldInPlace<Row extends TreeRow>(
  rows: readonly Row[],
  held: readonly Row[] | undefined,
): { shown: readonly Row[]; waiting: number } {
  if (!held) return { shown: rows, waiting: 0 };
  const present = new Map(rows.map((row) => [row.key, row]));
  const shown = held.flatMap(({ key, rails, hasDelegates }) => {
    const row = present.get(key);
    return row ? [{ ...row, rails, hasDelegates }] : [];
  });
  return { shown, waiting: rows.length - shown.length };
}

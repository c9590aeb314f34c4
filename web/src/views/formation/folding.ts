import type { TreeRow } from '../../cellos/member-tree.ts';
import type { MemberNode } from '../../engine/answers/formations/formation-detail.ts';

/** A tree this small is shown whole. */
const SMALL_TREE = 30;
/** Of more healthy siblings than this, the rest become one line. */
const HEALTHY_SIBLINGS = 8;

export type Line =
  | { kind: 'member'; row: TreeRow<MemberNode>; isOpen: boolean; failing: number }
  | { kind: 'more'; parentId: string; depth: number; members: number };

/** What the reader has opened or closed by hand, by member id. */
export interface Folds {
  open: ReadonlyMap<string, boolean>;
  listedWhole: ReadonlySet<string>;
}

export const isFailing = ({ cell, isReportedFailed }: MemberNode): boolean =>
  isReportedFailed || cell?.cause !== undefined;

/** The lines to draw: healthy branches fold with a count, and failing ones stay open. */
export function linesOf(rows: readonly TreeRow<MemberNode>[], folds: Folds): Line[] {
  const failingBefore = [0];
  for (const { node } of rows) failingBefore.push((failingBefore.at(-1) ?? 0) + Number(isFailing(node)));
  const failingIn = (from: number, to: number): number =>
    (failingBefore[to] ?? 0) - (failingBefore[from] ?? 0);
  const isSmall = rows.length <= SMALL_TREE;
  const lines: Line[] = [];
  const branches: { row: TreeRow<MemberNode>; healthy: number; hidden: number }[] = [];
  const closeBranches = (depth: number): void => {
    for (const { row, hidden } of branches.splice(depth).reverse()) {
      if (hidden > 0)
        lines.push({ kind: 'more', parentId: row.node.id, depth: row.depth + 1, members: hidden });
    }
  };
  for (let index = 0, row = rows[0]; row; row = rows[index]) {
    const end = index + row.descendants + 1;
    closeBranches(row.depth);
    const parent = branches.at(-1);
    const isCapped = parent && !isSmall && !folds.listedWhole.has(parent.row.node.id);
    const countsToCap = isCapped && failingIn(index, end) === 0;
    if (countsToCap) parent.healthy++;
    if (countsToCap && parent.healthy > HEALTHY_SIBLINGS) {
      parent.hidden += end - index;
      index = end;
      continue;
    }
    const failing = failingIn(index + 1, end);
    const isOpen = folds.open.get(row.node.id) ?? (isSmall || failing > 0 || row.depth === 0);
    lines.push({ kind: 'member', row, isOpen, failing });
    branches.push({ row, healthy: 0, hidden: 0 });
    index = isOpen ? index + 1 : end;
  }
  closeBranches(0);
  return lines;
}

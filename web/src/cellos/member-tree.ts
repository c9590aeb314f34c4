import { pushTo } from '../lib/lists.ts';
import type { Member } from './formation.ts';

export interface TreeRow<Node> {
  node: Node;
  depth: number;
  /** The index of its authoriser's row. */
  parent: number | undefined;
  /** How many of the following rows are in this row's subtree. */
  descendants: number;
}

/**
 * Lays members out depth first, each under its authoriser, without recursion. Members that the
 * coordinator does not reach (an unknown authoriser, a cycle) follow as trees of their own.
 */
export function memberTreeOf<Node extends Member>(
  members: readonly Node[],
  coordinator: string | undefined,
): TreeRow<Node>[] {
  const children = new Map<string | undefined, Node[]>();
  for (const member of members) {
    pushTo(children, member.authorizedBy, member);
  }
  const ids = new Set<string | undefined>(members.map(({ id }) => id));
  const rows: TreeRow<Node>[] = [];
  const placed = new Set<Node>();
  const roots = [
    ...members.filter(({ id }) => id === coordinator),
    ...members.filter(({ authorizedBy }) => !ids.has(authorizedBy)),
    ...members,
  ];
  const waiting: TreeRow<Node>[] = roots
    .reverse()
    .map((node) => ({ node, depth: 0, parent: undefined, descendants: 0 }));
  for (let row = waiting.pop(); row; row = waiting.pop()) {
    if (placed.has(row.node)) continue;
    placed.add(row.node);
    const parent = rows.length;
    rows.push(row);
    for (const node of children.get(row.node.id)?.toReversed() ?? []) {
      waiting.push({ node, depth: row.depth + 1, parent, descendants: 0 });
    }
  }
  for (const row of rows.toReversed()) {
    const parent = rows[row.parent ?? -1];
    if (parent) parent.descendants += row.descendants + 1;
  }
  return rows;
}

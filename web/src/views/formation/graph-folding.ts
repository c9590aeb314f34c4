import type { TreeRow } from '../../cellos/member-tree.ts';

/** Members are named by their index among the rows. The formation stands above them all. */
export const FORMATION = -1;

/** A graph this small is drawn whole, but for long chains. */
const SMALL_GRAPH = 14;
/** Past this many nodes or columns, a branch opens only on a click. */
const MOST_NODES = 30;
const MOST_COLUMNS = 5;
/** How many branches of each kind are drawn under one member. */
const SIBLINGS = { troubled: 6, healthy: 8, healthyBesideTrouble: 2 };
const SHORTEST_FOLDED_CHAIN = 3;
const SHOWN_PER_CLICK = 10;

/** What the reader has done by hand. */
export interface GraphFolds {
  open: ReadonlyMap<number, boolean>;
  /** Members that a click took out of a `more` group. */
  shown: ReadonlySet<number>;
}

/** A range of row indexes; `to` is excluded. */
type RowRange = readonly [from: number, to: number];

interface Drawn {
  key: string;
  children: GraphNode[];
  /** The members that it stands for and that are not drawn. */
  hidden: RowRange[];
}

export type MemberBox = Drawn & { kind: 'member'; index: number; isOpen: boolean };
/** `more` stands for branches side by side, `chain` for members one under another. A click shows `next`. */
type GroupBox = Drawn & { kind: 'more' | 'chain'; next: number[] };
export type GraphNode = MemberBox | GroupBox;

class Folder {
  readonly #rows: readonly TreeRow<unknown>[];
  readonly #folds: GraphFolds;
  readonly #failingBefore = [0];
  readonly #waiting: { node: MemberBox; column: number }[] = [];
  #nodes = 0;

  constructor(rows: readonly TreeRow<unknown>[], failing: readonly boolean[], folds: GraphFolds) {
    this.#rows = rows;
    this.#folds = folds;
    for (const isFailing of failing) this.#failingBefore.push((this.#failingBefore.at(-1) ?? 0) + +isFailing);
  }

  fold(): MemberBox {
    const root = this.#member(FORMATION, 0);
    const isSmall = this.#rows.length <= SMALL_GRAPH;
    // Column by column, so that the room goes to what is nearest the top. The loop adds to `#waiting`.
    for (const { node, column } of this.#waiting) {
      const { index } = node;
      const below: RowRange = [index + 1, this.#endOf(index)];
      if (below[0] === below[1]) continue;
      // The coordinator's own members are drawn even when all is well.
      const isWanted = index === 0 || this.#failingIn(below) > 0;
      const hasRoom = this.#nodes < MOST_NODES && column < MOST_COLUMNS;
      node.isOpen =
        index === FORMATION || (this.#folds.open.get(index) ?? (isSmall || (isWanted && hasRoom)));
      if (node.isOpen) node.children = this.#branches(index, column + 1, isSmall);
      else node.hidden = [below];
    }
    return root;
  }

  #endOf(index: number): number {
    return index === FORMATION ? this.#rows.length : index + 1 + (this.#rows[index]?.descendants ?? 0);
  }

  #failingIn([from, to]: RowRange): number {
    return (this.#failingBefore[to] ?? 0) - (this.#failingBefore[from] ?? 0);
  }

  readonly #spanOf = (index: number): RowRange => [index, this.#endOf(index)];
  readonly #isTroubled = (index: number): boolean => this.#failingIn(this.#spanOf(index)) > 0;
  readonly #isFailing = (index: number): boolean => this.#failingIn([index, index + 1]) > 0;

  #childrenOf(index: number): number[] {
    const children: number[] = [];
    for (let child = index + 1; child < this.#endOf(index); child = this.#endOf(child)) children.push(child);
    return children;
  }

  #member(index: number, column: number): MemberBox {
    const node: MemberBox = {
      kind: 'member',
      key: `${index}`,
      index,
      isOpen: false,
      children: [],
      hidden: [],
    };
    this.#waiting.push({ node, column });
    this.#nodes++;
    return node;
  }

  #branches(parent: number, column: number, isSmall: boolean): GraphNode[] {
    const all = this.#childrenOf(parent);
    const troubled = all.filter(this.#isTroubled);
    const healthy = all.filter((index) => !this.#isTroubled(index));
    const healthyRoom = troubled.length > 0 ? SIBLINGS.healthyBesideTrouble : SIBLINGS.healthy;
    const mayChain = parent !== FORMATION;
    const drawn = (siblings: number[], room: number, name: string): GraphNode[] => {
      const rest = isSmall ? [] : siblings.slice(room).filter((index) => !this.#folds.shown.has(index));
      // A group of one would take as much room as the member.
      const grouped = new Set(rest.length > 1 ? rest : []);
      const nodes = siblings
        .filter((index) => !grouped.has(index))
        .map((index) => {
          const isChained = mayChain && (all.length === 1 || this.#isTroubled(index));
          const chain = isChained ? this.#chain(index, column) : undefined;
          return chain ?? this.#member(index, column);
        });
      if (grouped.size === 0) return nodes;
      this.#nodes++;
      const [hidden, next] = [rest.map(this.#spanOf), rest.slice(0, SHOWN_PER_CLICK)];
      return [...nodes, { kind: 'more', key: `${name} ${parent}`, children: [], hidden, next }];
    };
    // A small graph keeps the manifest's order, so that nothing moves when a member fails.
    if (isSmall) return drawn(all, all.length, 'all');
    return [...drawn(troubled, SIBLINGS.troubled, 'troubled'), ...drawn(healthy, healthyRoom, 'healthy')];
  }

  /** The child by which a chain goes on: a member's only child, or the only one with a failure at or under it. */
  #nextInChain(index: number): number | undefined {
    const all = this.#childrenOf(index);
    const ways = all.length === 1 ? all : all.filter(this.#isTroubled);
    return ways.length === 1 ? ways[0] : undefined;
  }

  /** Folds the members from `first` down to where the chain forks, ends, or reaches a failure under a healthy member. */
  #chain(first: number, column: number): GroupBox | undefined {
    const links: number[] = [];
    let end = first;
    for (let next = this.#nextInChain(end); next !== undefined; next = this.#nextInChain(end)) {
      const beginsFailures = this.#isFailing(end) && !this.#isFailing(this.#rows[end]?.parent ?? FORMATION);
      if (beginsFailures || this.#folds.open.has(end)) break;
      links.push(end);
      end = next;
    }
    if (links.length < SHORTEST_FOLDED_CHAIN) return undefined;
    this.#nodes++;
    return {
      kind: 'chain',
      key: `chain ${end}`,
      children: [this.#member(end, column + 1)],
      hidden: [
        [first, end],
        [this.#endOf(end), this.#endOf(first)],
      ],
      next: links.slice(0, SHORTEST_FOLDED_CHAIN),
    };
  }
}

/** The nodes to draw: a few dozen at most until the reader asks for more, with the failing ones first. */
export function foldGraph(
  rows: readonly TreeRow<unknown>[],
  failing: readonly boolean[],
  folds: GraphFolds,
): MemberBox {
  return new Folder(rows, failing, folds).fold();
}

/** The folds after a click on a node. */
export function unfolded({ open, shown }: GraphFolds, node: GraphNode): GraphFolds {
  if (node.kind === 'member') return { shown, open: new Map(open).set(node.index, !node.isOpen) };
  if (node.kind === 'more') return { open, shown: new Set([...shown, ...node.next]) };
  return { shown, open: new Map([...open, ...node.next.map((index) => [index, true] as const)]) };
}

/** In the address: `o3.c7.s12` has member 3 opened, 7 closed and 12 shown. */
export function readFolds(text = ''): GraphFolds {
  const folds = { open: new Map<number, boolean>(), shown: new Set<number>() };
  for (const [, letter, index] of text.matchAll(/([ocs])(\d+)/g)) {
    if (letter === 's') folds.shown.add(Number(index));
    else folds.open.set(Number(index), letter === 'o');
  }
  return folds;
}

export function writeFolds({ open, shown }: GraphFolds): string {
  const toggled = [...open].map(([index, isOpen]) => `${isOpen ? 'o' : 'c'}${index}`);
  return [...toggled, ...[...shown].map((index) => `s${index}`)].join('.');
}

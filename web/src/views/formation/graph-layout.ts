import { hierarchy, tree } from 'd3-hierarchy';
import type { Point, Size } from '../../ui/measure.ts';
import type { GraphNode } from './graph-folding.ts';

export const BOX = { width: 196, height: 44 };
const GAP = { across: 40, down: 8 };
export const MARGIN = 16;
/** Below this scale, names are hard to read. */
const READABLE_SCALE = 0.8;

/** A node, at its top left corner. */
interface Placed extends Point {
  node: GraphNode;
  parent: Placed | undefined;
}

export interface Layout extends Size {
  /** Parents come before their children. */
  boxes: Placed[];
}

export interface Viewport extends Point {
  scale: number;
}

/** Left to right, since names are wide and siblings many. */
export function layOut(root: GraphNode): Layout {
  const laid = tree<GraphNode>()
    .nodeSize([BOX.height + GAP.down, BOX.width + GAP.across])
    .separation((a, b) => (a.parent === b.parent ? 1 : 1.2))(hierarchy(root));
  const top = laid.descendants().reduce((least, { x }) => Math.min(least, x), 0);
  const placed = new Map<GraphNode | undefined, Placed>();
  const size = { width: 0, height: 0 };
  laid.eachBefore(({ data: node, parent, x: down, y: across }) => {
    const [x, y] = [across, Math.round(down - top)];
    placed.set(node, { node, x, y, parent: placed.get(parent?.data) });
    // A folded member's count stands out to its right.
    size.width = Math.max(size.width, x + BOX.width + (node.hidden.length > 0 ? GAP.across : 0));
    size.height = Math.max(size.height, y + BOX.height);
  });
  return { ...size, boxes: [...placed.values()] };
}

export function edgePath(from: Point, to: Point): string {
  const [startX, startY, endY] = [from.x + BOX.width, from.y + BOX.height / 2, to.y + BOX.height / 2];
  const middle = (startX + to.x) / 2;
  return `M${startX} ${startY}C${middle} ${startY} ${middle} ${endY} ${to.x} ${endY}`;
}

export function fittingScale(layout: Size, frame: Size): number {
  return Math.min(1, (frame.width - 2 * MARGIN) / layout.width, (frame.height - 2 * MARGIN) / layout.height);
}

/** All of the graph if that can be read, or else the part round `focus`, with no room left empty. */
export function viewportOf(
  layout: Size,
  frame: Size,
  focus: Point,
  scale = Math.max(READABLE_SCALE, fittingScale(layout, frame)),
): Viewport {
  const offset = (length: number, room: number, middle: number): number => {
    const spare = room - length * scale;
    if (spare >= 2 * MARGIN - 1) return Math.round(spare / 2);
    return Math.round(Math.min(MARGIN, Math.max(spare - MARGIN, room / 2 - middle * scale)));
  };
  return {
    x: offset(layout.width, frame.width, focus.x + BOX.width / 2),
    y: offset(layout.height, frame.height, focus.y + BOX.height / 2),
    scale,
  };
}

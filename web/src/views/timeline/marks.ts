/** What stands at a bar's end, so that a state has a shape as well as a colour. */
export type Mark = 'cross' | 'arrow' | 'query';

export const MARK_SIZE = 12;
const DISC = new Path2D('M0 6a6 6 0 0 0 12 0A6 6 0 0 0 0 6');
const PATHS: Record<Mark, [body: Path2D, sign: Path2D]> = {
  arrow: [new Path2D('M6 1l6 5-6 5z'), new Path2D()],
  cross: [DISC, new Path2D('M4 4l4 4m0-4L4 8')],
  query: [DISC, new Path2D('M4.3 4.3a1.7 1.7 0 1 1 1.7 2v.4M6 9.2v.1')],
};

/** Draws a mark around a point: its body in the context's fill colour, and its sign in the stroke colour. */
export function drawMark(context: CanvasRenderingContext2D, mark: Mark, x: number, y: number): void {
  const [left, top] = [x - MARK_SIZE / 2, y - MARK_SIZE / 2];
  context.translate(left, top);
  context.fill(PATHS[mark][0]);
  context.stroke(PATHS[mark][1]);
  context.translate(-left, -top);
}

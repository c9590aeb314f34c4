/** What stands at a bar's end, so that a state has a shape as well as a colour. */
export type Mark = 'cross' | 'arrow' | 'query';

export const MARK_SIZE = 12;
const DISC = 'M0 6a6 6 0 0 0 12 0A6 6 0 0 0 0 6';
const PATHS: Record<Mark, { body: string; sign?: string }> = {
  arrow: { body: 'M6 1l6 5-6 5z' },
  cross: { body: DISC, sign: 'M4 4l4 4m0-4L4 8' },
  query: { body: DISC, sign: 'M4.3 4.3a1.7 1.7 0 1 1 1.7 2v.4M6 9.2v.1' },
};

const pictures = new Map<string, ImageBitmap>();

/** Drawn once: copying a picture costs a fraction of filling a curve. */
export function pictureOf(mark: Mark, fillStyle: string, strokeStyle: string): ImageBitmap | undefined {
  const size = Math.round(MARK_SIZE * devicePixelRatio);
  const key = `${mark} ${fillStyle} ${size}`;
  const context = pictures.has(key) ? null : new OffscreenCanvas(size, size).getContext('2d');
  if (context) {
    context.scale(size / MARK_SIZE, size / MARK_SIZE);
    Object.assign(context, { fillStyle, strokeStyle, lineWidth: 1.4, lineCap: 'round' });
    context.fill(new Path2D(PATHS[mark].body));
    context.stroke(new Path2D(PATHS[mark].sign));
    pictures.set(key, context.canvas.transferToImageBitmap());
  }
  return pictures.get(key);
}

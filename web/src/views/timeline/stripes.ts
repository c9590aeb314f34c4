export interface Stripe {
  left: number;
  right: number;
}

/** Up to this many stripes, plain rectangles are faster than a stretched line of pixels. */
const FEW = 32;

let line: { context: OffscreenCanvasRenderingContext2D; image: ImageData; pixels: Uint32Array } | undefined;

function lineOf(width: number): typeof line {
  if (line?.image.width === width) return line;
  const context = new OffscreenCanvas(width, 1).getContext('2d', { willReadFrequently: true });
  const image = new ImageData(width, 1);
  line = context ? { context, image, pixels: new Uint32Array(image.data.buffer) } : undefined;
  return line;
}

/** `colour` is `rgb(r, g, b)`, as the browser computes it. */
function pixelOf(colour: string): number {
  const [red = 0, green = 0, blue = 0] = colour.match(/\d+/g)?.map(Number) ?? [];
  return new Uint32Array(Uint8Array.of(red, green, blue, 255).buffer)[0] as number;
}

/**
 * Fills stripes of one height. Without a GPU, thousands of rectangles take more than a frame, so many
 * are painted into one line of pixels, which is then stretched.
 */
export function fillStripes(
  context: CanvasRenderingContext2D,
  stripes: readonly Stripe[],
  colour: string,
  { y, width, height }: { y: number; width: number; height: number },
): void {
  const scratch = stripes.length > FEW && width > 0 && lineOf(width);
  if (!scratch) {
    context.fillStyle = colour;
    for (const { left, right } of stripes) context.fillRect(left, y, right - left, height);
    return;
  }
  const { pixels } = scratch;
  const pixel = pixelOf(colour);
  pixels.fill(0);
  for (const { left, right } of stripes) {
    for (let x = Math.max(0, left); x < right && x < width; x++) pixels[x] = pixel;
  }
  scratch.context.putImageData(scratch.image, 0, 0);
  context.imageSmoothingEnabled = false;
  context.drawImage(scratch.context.canvas, 0, y, width, height);
}

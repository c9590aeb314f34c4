import { useColorScheme } from '@mantine/hooks';
import { type RefObject, useLayoutEffect, useState } from 'react';
import { theme } from './preferences.ts';
import { useAtom } from './use-atom.ts';

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export function useSize(element: RefObject<HTMLElement | null>, guess: Size = { width: 0, height: 0 }): Size {
  const [size, setSize] = useState(guess);
  useLayoutEffect(() => {
    const target = element.current;
    if (!target) return;
    const measure = (): void => setSize({ width: target.clientWidth, height: target.clientHeight });
    const observer = new ResizeObserver(measure);
    observer.observe(target);
    measure();
    return () => observer.disconnect();
  }, [element]);
  return size;
}

export type Palette = (token: string) => string;

function newPalette(): Palette {
  const known = new Map<string, string>();
  return (token) => {
    if (!known.has(token)) {
      // A token's value names both themes' colours; only using it on an element picks one.
      const probe = document.body.appendChild(document.createElement('i'));
      probe.style.color = `var(--${token})`;
      known.set(token, getComputedStyle(probe).color);
      probe.remove();
    }
    return known.get(token) ?? '';
  };
}

const PALETTES = { light: newPalette(), dark: newPalette() };

/** The colour of a token such as `bad`, for drawing on a canvas. It changes with the theme. */
export function usePalette(): Palette {
  const chosen = useAtom(theme);
  const ofSystem = useColorScheme(undefined, { getInitialValueInEffect: false });
  return PALETTES[chosen === 'system' ? ofSystem : chosen];
}

/** Sizes a canvas for the screen, clears it, and gives a context that counts in CSS pixels. */
export function clearCanvas(
  canvas: HTMLCanvasElement | null,
  { width, height }: Size,
): CanvasRenderingContext2D | undefined {
  const context = canvas?.getContext('2d');
  if (!canvas || !context) return undefined;
  const [across, down] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
  if (canvas.width !== across || canvas.height !== down)
    Object.assign(canvas, { width: across, height: down });
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  return context;
}

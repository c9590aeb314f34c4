import type { Scene } from './scene.ts';

export function timeline(_scene: Scene, _question: { q: string }): null {
  return null;
}

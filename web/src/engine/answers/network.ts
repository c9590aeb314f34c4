import type { Scene } from './scene.ts';

export function network(_scene: Scene, _question: { cell?: string }): null {
  return null;
}

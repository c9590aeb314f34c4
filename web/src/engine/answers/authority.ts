import type { Scene } from './scene.ts';

export function authority(_scene: Scene, _question: object): null {
  return null;
}

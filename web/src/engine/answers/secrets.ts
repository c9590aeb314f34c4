import type { Scene } from './scene.ts';

export function secrets(_scene: Scene, _question: { cell?: string }): null {
  return null;
}

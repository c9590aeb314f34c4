import type { Scene } from './scene.ts';

export function policyTrial(_scene: Scene, _question: object): null {
  return null;
}

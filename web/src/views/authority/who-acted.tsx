import type { ReactNode } from 'react';
import type { CellosEvent } from '../../cellos/event.ts';

export function WhoActed(_props: { event: CellosEvent }): ReactNode {
  return null;
}

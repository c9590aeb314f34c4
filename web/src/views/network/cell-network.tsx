import type { ReactNode } from 'react';

export function CellNetwork(_props: { cell: string }): ReactNode {
  return null;
}

import type { ReactNode } from 'react';

export function CellSecrets(_props: { cell: string }): ReactNode {
  return null;
}

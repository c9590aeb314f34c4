import type { ReactNode } from 'react';

export function ManifestView(): ReactNode {
  return null;
}

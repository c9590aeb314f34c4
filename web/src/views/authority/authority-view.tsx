import type { ReactNode } from 'react';

export function AuthorityView(): ReactNode {
  return null;
}

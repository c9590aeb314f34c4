import type { ReactNode } from 'react';
import './guides.css';

const INDENT = 20;
export const DEEPEST_INDENT = 8;

/** Indents a row of a tree, with a line for each level above and a tick to the row. */
export function Guides({ depth }: { depth: number }): ReactNode {
  return <span className="guides" style={{ width: Math.min(depth, DEEPEST_INDENT) * INDENT }} />;
}

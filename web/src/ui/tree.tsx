import { Dot } from 'lucide-react';
import type { ReactNode } from 'react';
import { Tag } from './controls.tsx';
import './tree.css';

const INDENT = 20;
export const DEEPEST_INDENT = 8;

interface TreeLineProps {
  depth: number;
  /** An icon or a button, before the text. */
  mark?: ReactNode;
  children: ReactNode;
}

/** One node of a tree, indented by a line for each level above. What does not fit beside its name goes below. */
export function TreeLine({ depth, mark = <Dot />, children }: TreeLineProps): ReactNode {
  return (
    <div className="tree-line fill">
      <span className="tree-guides" style={{ width: Math.min(depth, DEEPEST_INDENT) * INDENT }} />
      <span className="tree-mark muted">{mark}</span>
      <div className="row wrap fill">
        {children}
        {depth > DEEPEST_INDENT && <Tag>depth {depth}</Tag>}
      </div>
    </div>
  );
}

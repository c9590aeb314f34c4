import { Eye } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { plainText } from '../../lib/json-text.ts';
import { Button } from '../../ui/controls.tsx';
import { visible, visibleLines } from '../../ui/text.ts';
import { jsonLines } from './json-lines.ts';
import './json-tree.css';

const LINES_AT_A_TIME = 200;
const DEEPEST_INDENT = 12;
const LONGEST_PICKED = 500;

/** A string that was written for a terminal reads as it would there. Any other token stands as it is written. */
function laidOut(token: string): string {
  const isOutput = token.startsWith('"') && /\\(n|u001b)/i.test(token);
  return isOutput ? `"${plainText(token)}"` : token;
}

interface JsonTreeProps {
  text: string;
  /** Makes each value a button. */
  onPick?(path: string, value: string): void;
}

export function JsonTree({ text, onPick }: JsonTreeProps): ReactNode {
  const [limit, setLimit] = useState(LINES_AT_A_TIME);
  const [isRevealed, setRevealed] = useState(false);
  const { lines, hasMore } = useMemo(() => jsonLines(text, limit), [text, limit]);
  return (
    <>
      <div className="json mono">
        {lines.map(({ depth, key, token, mask, path }, index) => {
          const isMasked = mask !== undefined && !isRevealed;
          const shown = visibleLines(laidOut(isMasked ? mask : token));
          const value = {
            'data-lines': shown.includes('\n') || undefined,
            className: 'json-value lines',
            'data-scalar': (path !== undefined && token[0] !== '"') || undefined,
          };
          return (
            <div key={index} style={{ paddingLeft: `${Math.min(depth, DEEPEST_INDENT) * 2}ch` }}>
              {key !== undefined && <span className="muted">{visible(key)}: </span>}
              {onPick && path && !isMasked && token.length <= LONGEST_PICKED ? (
                <button
                  type="button"
                  {...value}
                  title="Filter by this value"
                  onClick={() => onPick(path, plainText(token))}
                >
                  {shown}
                </button>
              ) : (
                <span {...value}>{shown}</span>
              )}
            </div>
          );
        })}
      </div>
      <div className="row wrap">
        {hasMore && <Button onClick={() => setLimit(limit * 4)}>Show more lines</Button>}
        {!isRevealed && lines.some(({ mask }) => mask) && (
          <Button icon={Eye} onClick={() => setRevealed(true)}>
            Show masked values
          </Button>
        )}
      </div>
    </>
  );
}

import type { ReactNode } from 'react';
import type { Checked } from '../../cellos/manifest/check.ts';
import type { Problem } from '../../cellos/manifest/problem.ts';
import { plural } from '../../lib/words.ts';
import { Button, Tag } from '../../ui/controls.tsx';
import { Notice } from '../../ui/layout.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import type { Namesake } from './use-namesake.ts';

interface VerdictProps {
  checked: Checked;
  namesake: Namesake;
  onLine(line: number): void;
}

const SHOWN = 5;

function Explained({ problem: { kind, message, cure } }: { problem: Problem }): ReactNode {
  return (
    <>
      {kind !== 'cellctl' && <code>{kind}</code>}
      <p>{shownText(message)}</p>
      <p className="muted">{shownText(cure)}</p>
    </>
  );
}

export function Verdict({
  checked: { problems, remarks },
  namesake: { isTaken, doubt },
  onLine,
}: VerdictProps): ReactNode {
  const [first, ...later] = problems;
  const unshown = Math.max(0, later.length - SHOWN) + Math.max(0, remarks.length - SHOWN);
  const jump = (line: number | undefined): ReactNode =>
    line !== undefined && <Button onClick={() => onLine(line)}>Line {line}</Button>;
  return (
    <>
      <div role="status" aria-label="Verdict">
        {first ? (
          <Notice
            tone="bad"
            title={`${first.kind === 'cellctl' ? 'cellctl' : 'The server'} would refuse this.`}
            actions={jump(first.line)}
          >
            <Explained problem={first} />
          </Notice>
        ) : isTaken ? (
          <Notice tone="warn" title="It passes the admission rules, but the name is taken.">
            <code>conflict</code>
            <p className="muted">
              The server never updates a formation, nor frees a deleted one’s name. Choose another.
            </p>
          </Notice>
        ) : doubt ? (
          <Notice tone="warn" title="It passes the admission rules, but the name was not checked.">
            <p className="muted">The server refuses a name that is taken, and {doubt}.</p>
          </Notice>
        ) : (
          <Notice tone="good" title="It passes the server’s admission rules." />
        )}
      </div>
      {later.slice(0, SHOWN).map((problem, index) => (
        <Notice key={index} title="Also" actions={jump(problem.line)}>
          <Explained problem={problem} />
        </Notice>
      ))}
      {remarks.slice(0, SHOWN).map(({ line, message }, index) => (
        <Notice key={index} tone="warn" actions={jump(line)}>
          {shownText(message)}
        </Notice>
      ))}
      {unshown > 0 && (
        <p>
          <Tag>{plural(unshown, 'more finding')} not shown</Tag>
        </p>
      )}
    </>
  );
}

import type { ReactNode } from 'react';
import { Dialog, Fact, Facts } from '../ui/layout.tsx';

const KEYS: readonly (readonly [string[], string])[] = [
  [['Ctrl K', '⌘K'], 'Go to a view, a formation or a cell'],
  [['/'], 'Filter'],
  [['j', 'k'], 'Next and previous row; also the arrows, Page Up, Page Down, Home and End'],
  [['Enter'], 'Open the row'],
  [['Esc'], 'Close the inspector, or leave the list and follow again'],
  [['[', ']'], 'One event back or on in time'],
  [['{', '}'], 'A hundred events back or on'],
  [['l'], 'Back to live'],
  [['w', 's', 'a', 'd'], 'On the timeline: zoom and pan. Space unfolds a group'],
  [['?'], 'This help'],
];

const TERMS = [
  ['timeout  build-*', 'Text or a glob, in the event or in what its row shows'],
  ['type:destroyed', 'Part of the event type'],
  ['cell:build-*', 'A whole value or a glob; also formation:, run:, source:, who:'],
  ['data.exitCode:>0', 'Any path in the event'],
  ['time:>-15m  seq:>1200', 'Time and position'],
  ['is:failure  cause:oom', 'What went wrong'],
  ['signature:mismatch', 'Also verified, redacted, unknown-key, unchecked, none'],
  ['state:failed  name:web-*', 'On cells and formations'],
  ['(a OR b) -c "d e"', 'Either, not, and exact text'],
] as const;

export function Help({ onClose }: { onClose(): void }): ReactNode {
  return (
    <Dialog label="Keys and filters" title="Keys" onClose={onClose}>
      <Facts>
        {KEYS.map(([keys, words]) => (
          <Fact key={words} name={keys.map((key) => <kbd key={key}>{key}</kbd>)}>
            {words}
          </Fact>
        ))}
      </Facts>
      <h2>Filters</h2>
      <Facts>
        {TERMS.map(([term, words]) => (
          <Fact key={term} name={<code>{term}</code>}>
            {words}
          </Fact>
        ))}
      </Facts>
    </Dialog>
  );
}

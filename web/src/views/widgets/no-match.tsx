import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { setParams } from '../../client/address.ts';
import { useStatus } from '../../client/status.ts';
import type { ListName } from '../../engine/answers/events/keys.ts';
import type { QueryProblem } from '../../engine/query/query-error.ts';
import { Button } from '../../ui/controls.tsx';
import { Empty } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { useQ } from './filter-box.tsx';
import { keyHintWords, useUnknownKeys } from './key-hints.ts';
import './no-match.css';

/** Why a filtered list is empty: a mistake, marked in the query, or no match. */
export function NoMatch({
  noun,
  problem,
  list = 'runs',
}: {
  noun: string;
  list?: ListName;
  problem: QueryProblem | undefined;
}): ReactNode {
  const q = useQ();
  const hasKeys = useStatus(({ signatures }) => signatures !== undefined);
  const unknownKeys = useUnknownKeys(list, q);
  const clear = <Button onClick={() => setParams({ q: undefined })}>Clear the filter</Button>;
  if (!problem) {
    return (
      <Empty icon={SearchX} title={`No ${noun} match`}>
        {noun.endsWith('events') && (
          <p>Text is looked for in an event’s JSON, its sentence and its command. Put a phrase in quotes.</p>
        )}
        {unknownKeys.map((unknown) => (
          <p key={unknown.key}>{keyHintWords(unknown)}</p>
        ))}
        {!hasKeys && /signature:(verified|mismatch)/i.test(q) && (
          <p>Signatures are checked only once you drop your key file on the page.</p>
        )}
        {clear}
      </Empty>
    );
  }
  return (
    <Empty tone="bad" title={<span role="alert">{visible(problem.message)}</span>}>
      <code className="query-echo">
        {visible(q.slice(0, problem.start))}
        <mark>{visible(q.slice(problem.start, problem.end))}</mark>
        {visible(q.slice(problem.end))}
      </code>
      {clear}
    </Empty>
  );
}

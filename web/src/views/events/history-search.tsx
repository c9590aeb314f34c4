import { SearchCheck, TextSearch } from 'lucide-react';
import type { ReactNode } from 'react';
import { engine } from '../../client/engine.ts';
import { useStatus } from '../../client/status.ts';
import type { SearchStatus } from '../../engine/past/status.ts';
import { count, plural } from '../../lib/words.ts';
import { Button } from '../../ui/controls.tsx';
import { Notice } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';

function SoFar({ search: { found, searched, total, reachedTime } }: { search: SearchStatus }): ReactNode {
  return (
    <span className="figures">
      {plural(found, 'match', 'matches')} in {count(searched)} of {plural(total, 'older event')}
      {reachedTime !== undefined && (
        <>
          , back to <Time value={reachedTime} />
        </>
      )}
      .
    </span>
  );
}

function Running({ search }: { search: SearchStatus }): ReactNode {
  const { fault, fetched, total } = search;
  const actions = (
    <span className="row">
      <progress aria-label="History searched" value={fetched} max={total} />
      <Button onClick={() => engine.searchHistory('stop')}>Cancel search</Button>
    </span>
  );
  const title = fault ? `${visible(fault.cause)}; retrying.` : 'Searching the server.';
  return (
    <Notice tone={fault ? 'warn' : 'busy'} icon={TextSearch} title={title} actions={actions} isOneLine>
      <SoFar search={search} />
    </Notice>
  );
}

function Done({ search: { isNarrowed, found, total } }: { search: SearchStatus }): ReactNode {
  if (!isNarrowed) {
    return (
      <Notice icon={SearchCheck} title="All of the server’s history was searched.">
        {plural(found, 'match', 'matches')} in {plural(total, 'older event')}. Export saves them too.
      </Notice>
    );
  }
  return (
    <Notice
      icon={SearchCheck}
      title="This time range was searched on the server."
      actions={<Button onClick={() => engine.searchHistory('everywhere')}>Search all history</Button>}
    >
      An event that was stored long after its time may lie elsewhere.
    </Notice>
  );
}

/** Offers to search the events that only the server has, and tells how far that has come. */
export function HistorySearch(): ReactNode {
  const search = useStatus((status) => status.past?.search);
  if (!search) return null;
  const { state, searched, total } = search;
  if (state === 'running') return <Running search={search} />;
  if (state === 'done') return <Done search={search} />;
  if (state === 'full') {
    return (
      <Notice tone="warn" title="No more matches can be kept.">
        <SoFar search={search} /> Export these, then narrow the filter, as with <code>seq:</code> or{' '}
        <code>time:</code>.
      </Notice>
    );
  }
  return (
    <Notice
      icon={TextSearch}
      title={searched > 0 ? 'The search was stopped.' : 'There may be more matches.'}
      actions={<Button onClick={() => engine.searchHistory('search')}>Search the rest</Button>}
    >
      {searched > 0 ? (
        <SoFar search={search} />
      ) : (
        `${plural(total, 'older event')} on the server went unsearched.`
      )}
    </Notice>
  );
}

import type { ReactNode } from 'react';
import { RUN_STATES } from '../../cellos/runs/run.ts';
import { runPath } from '../../client/paths.ts';
import type { RunHistory, SpecRecord } from '../../engine/answers/runs/history.ts';
import { resultsIn } from '../../engine/answers/runs/tallies.ts';
import { allOf, type Query, term } from '../../engine/query/tree.ts';
import { count, duration, plural, shareWords } from '../../lib/words.ts';
import { Card } from '../../ui/layout.tsx';
import { Time } from '../../ui/time.tsx';
import { To } from '../widgets/links.tsx';
import { SpecHash } from '../widgets/spec-hash.tsx';
import { StateBadge } from '../widgets/state-badge.tsx';
import { RecordChart } from './record-chart.tsx';
import './cell.css';

function Spec({ spec, before }: { spec: SpecRecord; before: SpecRecord | undefined }): ReactNode {
  const { hash, firstSeq, from, counts } = spec;
  const { total, failed, succeeded } = counts;
  const isChange = (before?.until ?? Infinity) <= (from ?? -Infinity);
  return (
    <li className="row wrap">
      <SpecHash hash={hash} />
      <To path={runPath(firstSeq)} className="muted">
        {isChange ? 'Spec changed' : 'Spec first seen'} <Time value={from} />
      </To>
      <StateBadge state={failed > 0 ? 'failed' : succeeded > 0 ? 'succeeded' : 'unknown'}>
        {failed > 0
          ? `${count(failed)} of ${plural(total, 'run')} failed`
          : `No ${succeeded > 0 ? 'failure' : 'result'} in ${plural(total, 'run')}`}
      </StateBadge>
    </li>
  );
}

interface RecordCardProps {
  /** The filter for its runs. */
  q: Query;
  history: RunHistory;
  usualMs?: number;
}

/** How a cell or a job has done over all its loaded runs. */
export function RecordCard({ q, history, usualMs }: RecordCardProps): ReactNode {
  const { counts, recent, specs, specCount } = history;
  const decided = resultsIn(counts);
  const usual = usualMs === undefined ? '' : `, usually ${duration(usualMs)} each`;
  return (
    <Card title="Record" note={plural(counts.total, 'loaded run') + usual}>
      <p className="row wrap">
        <strong className="large">{decided > 0 ? shareWords(counts.succeeded, decided) : 'None'}</strong>
        <span className="muted">
          {decided > 0 ? `passed, of ${count(decided)} with a result` : 'has a result yet'}
        </span>
        {RUN_STATES.filter((state) => counts[state] > 0).map((state) => (
          <To
            key={state}
            path="/runs"
            params={{ q: allOf(q, term('state', state)) }}
            data-count={counts[state]}
            className="pickable row"
          >
            <StateBadge state={state}>
              {count(counts[state])} {state}
            </StateBadge>
          </To>
        ))}
      </p>
      <RecordChart recent={recent} />
      {specCount > 1 && (
        <ul className="stack" aria-label="Specs">
          {specs.map((spec, index) => (
            <Spec key={spec.hash} spec={spec} before={specs[index - 1]} />
          ))}
        </ul>
      )}
      {specCount > specs.length && (
        <p className="muted">{plural(specCount - specs.length, 'earlier spec')} not shown</p>
      )}
    </Card>
  );
}

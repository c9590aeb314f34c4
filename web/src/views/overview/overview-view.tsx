import type { ReactNode } from 'react';
import { CELL_STATES } from '../../cellos/cell.ts';
import { FORMATION_STATES } from '../../cellos/formation.ts';
import { count } from '../../cellos/words.ts';
import { Card, PageView } from '../../ui/layout.tsx';
import { goTo } from '../shared/address.ts';
import { EventChart } from '../shared/event-chart.tsx';
import { GettingStarted } from '../shared/getting-started.tsx';
import { To } from '../shared/links.tsx';
import { type State, StateBadge } from '../shared/state-badge.tsx';
import { useAnswer } from '../shared/use-answer.ts';
import { AttentionCard } from './attention-card.tsx';
import { FleetMap } from './fleet-map.tsx';
import './overview.css';

/** These have a place even at zero, so that the row does not jump. */
const ALWAYS_COUNTED = new Set<State>(['failed', 'running', 'pending', 'succeeded']);

/** `state:` also takes the server's coarser words, which here must not match more than was counted. */
const EXACTLY: Partial<Record<string, string>> = {
  '/cells destroyed': 'state:destroyed -state:failed -state:succeeded',
  '/formations running': 'state:running -state:degraded -state:launching',
};

interface CountsProps {
  title: string;
  path: string;
  states: readonly State[];
  counts: Partial<Record<State, number>>;
}

function Counts({ title, path, states, counts }: CountsProps): ReactNode {
  return (
    <Card title={title}>
      <div className="counts">
        {states
          .filter((state) => counts[state] || ALWAYS_COUNTED.has(state))
          .map((state) => (
            <To key={state} path={path} params={{ q: EXACTLY[`${path} ${state}`] ?? `state:${state}` }}>
              <strong>{count(counts[state] ?? 0)}</strong>
              {counts[state] ? <StateBadge state={state} /> : <span className="muted">{state}</span>}
            </To>
          ))}
      </div>
    </Card>
  );
}

export function OverviewView(): ReactNode {
  const { data: summary } = useAnswer('summary', undefined);
  const { data: attention } = useAnswer('attention', undefined);
  if (!summary || !attention) return <PageView title="Overview">{null}</PageView>;
  if (summary.cellCount + summary.formationCount + attention.groups.length === 0) {
    return (
      <PageView title="Overview">
        <GettingStarted title="No formations or cells" />
      </PageView>
    );
  }
  return (
    <PageView title="Overview">
      <AttentionCard attention={attention} summary={summary} />
      <div className="columns">
        <Counts title="Cells" path="/cells" states={CELL_STATES} counts={summary.cells} />
        <Counts title="Formations" path="/formations" states={FORMATION_STATES} counts={summary.formations} />
      </div>
      <Card title="Activity" isFlush>
        <EventChart q="" onNarrow={(q) => goTo('/events', { q })} />
      </Card>
      {summary.cellCount > 0 && <FleetMap summary={summary} />}
    </PageView>
  );
}

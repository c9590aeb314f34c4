import type { ReactNode } from 'react';
import { CELL_STATES } from '../../cellos/cell.ts';
import { FORMATION_STATES, type FormationState } from '../../cellos/formation.ts';
import { RUN_STATES } from '../../cellos/runs/run.ts';
import { setParams, useParam } from '../../client/address.ts';
import { useRange } from '../../client/range.ts';
import { useAnswer } from '../../client/use-answer.ts';
import { narrowedBy } from '../../engine/query/parse.ts';
import { printQuery } from '../../engine/query/print.ts';
import { allOf, not, type Query, term } from '../../engine/query/tree.ts';
import { count } from '../../lib/words.ts';
import { Choice } from '../../ui/controls.tsx';
import { Card, Notice, PageView } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { FilterBox, useQ } from '../widgets/filter-box.tsx';
import { GettingStarted } from '../widgets/getting-started.tsx';
import { To } from '../widgets/links.tsx';
import { MatchChart } from '../widgets/match-chart.tsx';
import { NoMatch } from '../widgets/no-match.tsx';
import { type State, StateBadge } from '../widgets/state-badge.tsx';
import { AttentionCard, type AttentionCardProps } from './attention-card.tsx';
import { FindingsCard } from './findings-card.tsx';
import './overview.css';

const RANGES = [
  { value: '1h', label: 'Hour' },
  { value: '1d', label: 'Day' },
  { value: '7d', label: 'Week' },
  { value: 'all', label: 'All' },
];

/** These states are shown even at zero, so that the row does not jump. */
const ALWAYS_COUNTED = new Set<State>(['failed', 'running', 'succeeded']);

/** `state:running` has the server's wider meaning, which takes in two states that are counted apart here. */
const formationTerm = (state: FormationState): Query =>
  state === 'running'
    ? allOf(term('state', state), not(term('state', 'degraded')), not(term('state', 'launching')))
    : term('state', state);

interface CountsProps<Of extends State> {
  title: string;
  path: string;
  states: readonly Of[];
  counts: Partial<Record<Of, number>>;
  queryOf(state: Of): Query;
}

function Counts<Of extends State>({ title, path, states, counts, queryOf }: CountsProps<Of>): ReactNode {
  return (
    <Card title={title}>
      <div className="counts">
        {states
          .filter((state) => counts[state] || ALWAYS_COUNTED.has(state))
          .map((state) => (
            <To
              key={state}
              path={path}
              params={{ q: queryOf(state) }}
              data-count={counts[state] ?? 0}
              className="pickable"
            >
              <strong className="large">{count(counts[state] ?? 0)}</strong>
              {counts[state] ? <StateBadge state={state} /> : <span className="muted">{state}</span>}
            </To>
          ))}
      </div>
    </Card>
  );
}

/** What would otherwise be a warning on every run's page. */
function UsualWarnings(): ReactNode {
  const { answer } = useAnswer('usualWarnings', undefined, { isBackground: true });
  if (!answer?.texts.length) return null;
  return (
    <Notice title={`In all ${answer.sampled} runs that were sampled:`}>
      {visible(answer.texts.join(' '))}
    </Notice>
  );
}

function Cards({ summary, attention, range }: AttentionCardProps): ReactNode {
  const q = useQ();
  const { cellCount, formationCount } = summary;
  if (cellCount + formationCount + attention.findings.length === 0)
    return <GettingStarted title="No formations or cells" />;
  const inRange = printQuery(narrowedBy(q, range.term));
  // With no run, the chart shows the events.
  const charted = attention.runs.total > 0 ? 'runs' : 'events';
  return (
    <>
      <AttentionCard attention={attention} summary={summary} range={range} />
      <FindingsCard attention={attention} rangeTerm={range.term} />
      <div className="columns">
        <Counts
          title={range.rangeMs ? 'Runs in this range' : 'Runs'}
          path="/runs"
          states={RUN_STATES}
          counts={attention.runs}
          queryOf={(state) => narrowedBy(q, range.term, term('state', state))}
        />
        {q === '' && attention.runs.total === 0 && cellCount > 0 && (
          <Counts
            title="Cells"
            path="/cells"
            states={CELL_STATES}
            counts={summary.cells}
            queryOf={(state) => term('state', state)}
          />
        )}
        {q === '' && formationCount > 0 && (
          <Counts
            title="Formations"
            path="/formations"
            states={FORMATION_STATES}
            counts={summary.formations}
            queryOf={formationTerm}
          />
        )}
      </div>
      <Card title="Activity" isFlush>
        <MatchChart list={charted} q={inRange} leadsToList />
      </Card>
      <UsualWarnings />
    </>
  );
}

export function OverviewView(): ReactNode {
  const range = useRange(useParam('range'));
  const { answer: summary } = useAnswer('summary', undefined);
  const q = useQ();
  const { answer: attention, problem } = useAnswer('attention', { rangeMs: range.rangeMs, q });

  const isNamed = RANGES.some(({ value }) => value === range.name);
  const tools = (
    <>
      <FilterBox list="runs" problem={problem} />
      <Choice
        label="Time range"
        value={range.name}
        options={isNamed ? RANGES : [{ value: range.name, label: range.name }, ...RANGES]}
        onChange={(name) => setParams({ range: name })}
      />
    </>
  );
  let body: ReactNode;
  if (problem || attention?.hasNoMatch) body = <NoMatch noun="runs" problem={problem} />;
  else if (summary && attention) body = <Cards summary={summary} attention={attention} range={range} />;
  return (
    <PageView title="Overview" tools={tools}>
      {body}
    </PageView>
  );
}

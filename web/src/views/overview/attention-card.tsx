import { ChevronDown, ChevronUp } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { Range } from '../../client/range.ts';
import { useStatus } from '../../client/status.ts';
import type { FormationRow } from '../../engine/answers/formations/formation-row.ts';
import type { Attention } from '../../engine/answers/overview/overview.ts';
import type { Summary } from '../../engine/answers/overview/summary.ts';
import { allOf, term } from '../../engine/query/tree.ts';
import { count, plural } from '../../lib/words.ts';
import { useKeptForBack } from '../../ui/kept-for-back.ts';
import { Card, Empty, Notice } from '../../ui/layout.tsx';
import { usePinnedOrder } from '../../ui/use-pinned-order.ts';
import { To } from '../widgets/links.tsx';
import { Coverage, useIsRangeLoaded } from './coverage.tsx';
import { IncidentRow } from './incident-row.tsx';
import { arrivalTermOf, formationRows, signatureRow, unloadedRow } from './trouble-rows.tsx';

const LEADING_ROWS = 8;

function AllClear({ isPartial, unknown }: { isPartial: boolean; unknown: number }): ReactNode {
  if (!isPartial && unknown === 0) {
    return (
      <Empty tone="good" title="Nothing needs attention">
        Nothing is failing, no formation is in trouble, and there is no finding in this range.
      </Empty>
    );
  }
  return (
    <Empty title="No trouble seen">
      {isPartial &&
        'A degraded formation or a failed re-run shows only in events, and not all of them are loaded. '}
      {unknown > 0 && `The state of ${plural(unknown, 'run or formation', 'runs or formations')} is unknown.`}
    </Empty>
  );
}

/** What is failing now, and the rest in the order of its weight. */
function useRows({
  attention,
  summary: { now },
  range,
}: AttentionCardProps): Record<'urgent' | 'rest', ReactElement[]> {
  const firstLoaded = useStatus(({ first }) => first?.seq ?? 1);
  const { incidents, formations, stalled, unloaded, signatures } = attention;
  const ofIncidents = (isCurrent: boolean): ReactElement[] =>
    incidents
      .filter((incident) => incident.isCurrent === isCurrent)
      .map((incident) => <IncidentRow key={incident.key} incident={incident} />);
  const inState = (wanted: string): FormationRow[] => formations.filter(({ state }) => state === wanted);
  const urgent = [
    // Signature findings come first, because they put all the rest in doubt.
    ...signatures.map((finding) => signatureRow(finding, arrivalTermOf(attention))),
    ...ofIncidents(true),
    ...formationRows('failed', inState('failed'), now),
    ...formationRows('degraded', inState('degraded'), now),
    ...formationRows('stalled', stalled, now),
    ...(unloaded.count > 0 ? [unloadedRow(unloaded, firstLoaded, range.term)] : []),
  ];
  return { urgent, rest: ofIncidents(false) };
}

export interface AttentionCardProps {
  attention: Attention;
  summary: Summary;
  range: Range;
}

export function AttentionCard({ attention, summary, range }: AttentionCardProps): ReactNode {
  const [{ isUnfolded }, change] = useKeptForBack('incidents', () => ({ isUnfolded: false }));
  const isPartial = !useIsRangeLoaded(range, summary.now);
  const { urgent, rest } = useRows({ attention, summary, range });
  const all = [...urgent, ...rest];
  const hasWarnings = attention.incidents.some(({ course }) => course !== 'recovered' && course !== 'branch');
  const [shown, pointing] = usePinnedOrder(all, isUnfolded ? Infinity : LEADING_ROWS);
  const folded = all.length - LEADING_ROWS;
  const unlisted = attention.incidentCount - attention.incidents.length;
  const caveat = (
    <span className="row wrap muted push">
      {isPartial && <Coverage />}
      {attention.incidents.some(({ recent }) => recent) && (
        <span className="small">Each bar is a run; red ones failed</span>
      )}
    </span>
  );
  if (all.length === 0 && attention.findings.length > 0) return null;
  return (
    <Card title="Needs attention" tools={caveat} isFlush>
      {urgent.length === 0 && all.length > 0 && (
        <Notice
          tone={isPartial ? 'quiet' : 'good'}
          title={isPartial ? 'Nothing is failing in what is loaded.' : 'Nothing is failing now.'}
        >
          {!isPartial && !hasWarnings && attention.findings.length === 0 && 'Nothing needs attention.'}
        </Notice>
      )}
      {all.length === 0 && (
        <AllClear
          isPartial={isPartial}
          unknown={attention.runs.unknown + (summary.formations.unknown ?? 0)}
        />
      )}
      <div {...pointing}>
        {shown.length > 0 && <ul aria-label="Incidents">{shown}</ul>}
        {isUnfolded && unlisted > 0 && (
          <To
            path="/runs"
            params={{ q: allOf(term('state', 'failed'), range.term) }}
            className="incidents-fold row link small"
          >
            {plural(unlisted, 'lesser incident')} not listed: see all failed runs
          </To>
        )}
        {folded > 0 && (
          <button
            type="button"
            className="incidents-fold pickable row muted small"
            aria-expanded={isUnfolded}
            onClick={() => change({ isUnfolded: !isUnfolded })}
          >
            {isUnfolded ? <ChevronUp /> : <ChevronDown />}
            {isUnfolded ? 'Show fewer' : `Show ${count(folded)} more`}
          </button>
        )}
      </div>
    </Card>
  );
}

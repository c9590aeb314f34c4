import { ChevronDown, ChevronUp } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { CAUSES } from '../../cellos/causes.ts';
import type { Range } from '../../client/range.ts';
import { useStatus } from '../../client/status.ts';
import type { Attention } from '../../engine/answers/overview/overview.ts';
import type { Summary } from '../../engine/answers/overview/summary.ts';
import { count, plural } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { Card, Empty } from '../../ui/layout.tsx';
import { To } from '../widgets/links.tsx';
import { ProblemRow } from './problem-row.tsx';
import {
  findingTrouble,
  formationTroubles,
  signatureTrouble,
  type Trouble,
  TroubleRow,
  unheldTroubles,
} from './trouble-rows.tsx';
import { usePinnedOrder } from './use-pinned-order.ts';
import { useIsRangeHeld } from './use-range-held.ts';

const LEADING_ROWS = 6;

interface Row {
  key: string;
  node: ReactNode;
}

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
        'A degraded formation or a failed re-run shows only in events, and not all of them are held. '}
      {unknown > 0 && `The state of ${plural(unknown, 'run or formation', 'runs or formations')} is unknown.`}
    </Empty>
  );
}

/** The incidents that go on, worst first, and those that are over. */
function useRows(
  attention: Attention,
  now: number | undefined,
  { term }: Range,
): { open: Row[]; over: Row[] } {
  const firstLoaded = useStatus(({ first }) => first?.seq ?? 1);
  const { problems, formations, stalled, unheld, findings, signatures, arrivedAfter } = attention;
  const arrivalTerm = arrivedAfter > 0 ? `seq:>${arrivedAfter}` : '';
  const ofProblems = (...trends: string[]): Row[] =>
    problems
      .filter(({ trend }) => trends.includes(trend))
      .map((problem) => ({
        key: problem.key,
        node: <ProblemRow key={problem.key} problem={problem} rangeTerm={term} />,
      }));
  const ofTroubles = (troubles: readonly Trouble[]): Row[] =>
    troubles.map((trouble) => ({
      key: trouble.key,
      node: <TroubleRow key={trouble.key} trouble={trouble} />,
    }));
  const ofFormations = (kind: 'failed' | 'degraded'): Row[] =>
    ofTroubles(
      formationTroubles(
        kind,
        formations.filter(({ state }) => state === kind),
        now,
      ),
    );
  const open = [
    // Signature findings come first, because they put all the rest in doubt.
    ...ofTroubles(signatures.map((finding) => signatureTrouble(finding, arrivalTerm))),
    ...ofFormations('failed'),
    ...ofProblems('failing', 'new', 'flaky'),
    ...ofFormations('degraded'),
    ...ofTroubles(formationTroubles('stalled', stalled, now)),
    ...ofTroubles(unheldTroubles(unheld, firstLoaded, term)),
    ...ofTroubles(
      findings.map((finding) =>
        findingTrouble(finding, CAUSES[finding.cause].isOfTrust ? arrivalTerm : term),
      ),
    ),
  ];
  return { open, over: ofProblems('recovered') };
}

interface AttentionCardProps {
  attention: Attention;
  summary: Summary;
  range: Range;
}

export function AttentionCard({ attention, summary, range }: AttentionCardProps): ReactNode {
  const [isUnfolded, setUnfolded] = useState(false);
  const [isPointed, setPointed] = useState(false);
  const isPartial = !useIsRangeHeld(range, summary.now);
  const { open, over } = useRows(attention, summary.now, range);
  const all = [...open, ...over];
  // Recovered problems fill whatever leading rows the open ones leave free.
  const shown = usePinnedOrder(isUnfolded ? all : all.slice(0, LEADING_ROWS), all, isPointed);
  const folded = [
    open.length > LEADING_ROWS && `${count(open.length - LEADING_ROWS)} more`,
    all.length > LEADING_ROWS &&
      over.length > 0 &&
      `${count(Math.min(over.length, all.length - LEADING_ROWS))} recovered`,
  ].filter(Boolean);
  const unlisted = attention.problemCount - attention.problems.length;
  const caveat = (
    <span className="row wrap muted push">
      {isPartial && <Tag>Partial: some events are not held</Tag>}
      {attention.problems.length > 0 && <span className="problems-key">Last 40 runs; tall bars failed</span>}
    </span>
  );
  return (
    <Card title="Needs attention" tools={caveat} isFlush>
      {open.length === 0 && (
        <AllClear
          isPartial={isPartial}
          unknown={attention.runs.unknown + (summary.formations.unknown ?? 0)}
        />
      )}
      <div
        className="problems"
        onPointerMove={() => setPointed(true)}
        onPointerLeave={() => setPointed(false)}
      >
        {shown.length > 0 && <ul aria-label="Problems">{shown.map(({ node }) => node)}</ul>}
        {isUnfolded && unlisted > 0 && (
          <To path="/runs" params={{ q: `state:failed ${range.term}`.trim() }} className="problems-fold link">
            {plural(unlisted, 'lesser problem')} not listed: see all failed runs
          </To>
        )}
        {folded.length > 0 && (
          <button
            type="button"
            className="problems-fold row muted"
            aria-expanded={isUnfolded}
            onClick={() => setUnfolded(!isUnfolded)}
          >
            {isUnfolded ? <ChevronUp /> : <ChevronDown />}
            {isUnfolded ? 'Show fewer' : `Show ${folded.join(' and ')}`}
          </button>
        )}
      </div>
    </Card>
  );
}

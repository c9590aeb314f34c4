import { ChevronDown, ChevronUp, CircleX } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import type { LaneRow } from '../../engine/answers/timeline/timeline.ts';
import { named } from '../../engine/query/tree.ts';
import { count, plural } from '../../lib/words.ts';
import { TabIndex } from '../../ui/controls.tsx';
import { Siblings } from '../../ui/name.tsx';
import { visible } from '../../ui/text.ts';
import { CellLink, FormationLink, JobLink, NameLink } from '../widgets/links.tsx';
import { LANE_HEIGHT } from './bars.ts';

type LaneGroup = LaneRow['group'];

function GroupLink({ group: { kind, key, name } }: { group: LaneGroup }): ReactNode {
  if (key === '') return <span className="clipped muted">{name}</span>;
  if (kind === 'formation') return <FormationLink id={key} name={name} />;
  if (kind === 'job') return <JobLink name={key} />;
  if (kind === 'cell') return <CellLink id={key} />;
  return <NameLink path="/runs" params={{ q: named(kind, key) }} text={visible(name)} />;
}

function Name({ group }: { group: LaneGroup }): ReactNode {
  const { runCount, failures } = group;
  return (
    <>
      <GroupLink group={group} />
      <span className="push" />
      {failures > 0 && (
        <span className="badge" data-tone="bad" title={`${count(failures)} failed`}>
          <CircleX role="img" aria-label="failed" />
          {count(failures)}
        </span>
      )}
      <span className="timeline-count badge muted" title={plural(runCount, 'run')}>
        {failures > 0 && 'of '}
        {count(runCount)}
      </span>
    </>
  );
}

interface GutterProps {
  lanes: readonly LaneRow[];
  /** Where the first of the lanes begins. */
  top: number;
  onFold(group: LaneGroup): void;
}

export const Gutter = memo(({ lanes, top, onFold }: GutterProps): ReactNode => {
  const firstInView = Math.ceil(-top / LANE_HEIGHT);
  const rows = lanes.map(({ group, isFirst, isLast }, index) => {
    // A group that begins above the view keeps its name in sight.
    const isNamed = isFirst || index === firstInView;
    if (!isNamed && !isLast) return null;
    return (
      <div
        key={`${isFirst} ${isLast} ${group.kind} ${group.key}`}
        className="timeline-group row"
        data-last={isLast || undefined}
        style={{ top: top + index * LANE_HEIGHT }}
      >
        {isNamed && <Name group={group} />}
        {!isNamed && (group.overlapping > 0 || group.isUnfolded) && (
          <button
            type="button"
            className="row muted"
            tabIndex={-1}
            title={
              group.isUnfolded ? undefined : `${plural(group.overlapping, 'run')} in this lane overlap others`
            }
            onClick={() => onFold(group)}
          >
            {group.isUnfolded ? <ChevronUp /> : <ChevronDown />}
            <span className="clipped">
              {group.isUnfolded ? 'Fold' : `Unfold ${count(group.overlapping)}`}
            </span>
          </button>
        )}
      </div>
    );
  });
  return (
    <div className="timeline-gutter">
      <Siblings value={lanes.map(({ group }) => group.name)}>
        <TabIndex value={-1}>{rows}</TabIndex>
      </Siblings>
    </div>
  );
});

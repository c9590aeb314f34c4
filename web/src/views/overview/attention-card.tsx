import { CircleX, Hourglass, type LucideIcon, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { CAUSES } from '../../cellos/causes.ts';
import { duration, plural, spanBetween } from '../../cellos/words.ts';
import type { FormationRow } from '../../engine/answers/formations.ts';
import type { Attention, Summary, TroubleGroup } from '../../engine/answers/overview.ts';
import { isWhole } from '../../engine/status.ts';
import type { Tone } from '../../ui/controls.tsx';
import { Card, Empty } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';
import { formationPath, type Params } from '../shared/address.ts';
import { EventLink, To } from '../shared/links.tsx';
import { shownText } from '../shared/shown-text.ts';
import { STATE_LOOKS } from '../shared/state-badge.tsx';
import { useStatus } from '../shared/status.ts';

/** Past this many of a kind, formations are one line. */
const LISTED_FORMATIONS = 3;

interface TroubleProps {
  look: { tone: Tone; icon: LucideIcon };
  to: { path: string; params?: Params };
  headline: string;
  since: number | undefined;
  detail: string;
  seq: number | undefined;
}

function Trouble({ look: { tone, icon: Icon }, to, headline, since, detail, seq }: TroubleProps): ReactNode {
  return (
    <li className="trouble" data-tone={tone}>
      <Icon />
      <To {...to} className="wrapped">
        <strong>{visible(headline)}</strong>
        {since !== undefined && (
          <span className="muted">
            {' since '}
            <Time value={since} precision="minute" />
          </span>
        )}
      </To>
      <span className="trouble-detail muted clipped">{shownText(detail)}</span>
      {seq !== undefined && (
        <EventLink seq={seq} className="trouble-latest figures" title="The latest such event" />
      )}
    </li>
  );
}

interface FormationsProps {
  formations: readonly FormationRow[];
  look: TroubleProps['look'];
  /** What one is, and what several are. */
  words: readonly [string, string];
  q: string;
  detailOf(formation: FormationRow): string;
}

function Formations({ formations, look, words, q, detailOf }: FormationsProps): ReactNode {
  if (formations.length > LISTED_FORMATIONS) {
    return (
      <Trouble
        look={look}
        to={{ path: '/formations', params: { q } }}
        headline={`${plural(formations.length, 'formation')} ${words[1]}`}
        since={formations.findLast(({ mark }) => mark?.time !== undefined)?.mark?.time}
        detail={formations
          .slice(0, LISTED_FORMATIONS)
          .map(({ name }) => name)
          .join(', ')}
        seq={formations[0]?.mark?.seq}
      />
    );
  }
  return formations.map((formation) => (
    <Trouble
      key={formation.id}
      look={look}
      to={{ path: formationPath(formation.id) }}
      headline={`Formation ${formation.name} ${words[0]}`}
      since={formation.mark?.time}
      detail={detailOf(formation)}
      seq={formation.mark?.seq}
    />
  ));
}

function Group({ group: { cause, of, count, since, latest, examples } }: { group: TroubleGroup }): ReactNode {
  const { noun = 'cell', predicate } = CAUSES[cause];
  return (
    <Trouble
      look={of === 'cells' ? { tone: 'bad', icon: CircleX } : { tone: 'warn', icon: TriangleAlert }}
      to={{ path: `/${of}`, params: { q: `cause:${cause}` } }}
      headline={`${plural(count, noun)} ${predicate}`}
      since={since}
      detail={examples.join(', ') + (examples.length > 0 && count > examples.length ? ', …' : '')}
      seq={latest.seq}
    />
  );
}

function AllClear({ isPartial, unknown }: { isPartial: boolean; unknown: number }): ReactNode {
  if (!isPartial && unknown === 0) {
    return (
      <Empty tone="good" title="Nothing needs attention">
        No failed cell, no formation in trouble, no finding.
      </Empty>
    );
  }
  return (
    <Empty title="No trouble seen">
      {isPartial &&
        'A degraded formation or a failed re-run shows only in events, and not all of them are held. '}
      {unknown > 0 &&
        `The state of ${plural(unknown, 'cell or formation', 'cells or formations')} is unknown.`}
    </Empty>
  );
}

export function AttentionCard({ attention, summary }: { attention: Attention; summary: Summary }): ReactNode {
  const { formations, stalled, groups } = attention;
  const isPartial = !useStatus(isWhole);
  const unknown = (summary.cells.unknown ?? 0) + (summary.formations.unknown ?? 0);
  const reasonOf = ({ mark }: FormationRow): string => mark?.reason ?? '';
  const stallOf = ({ state, mark }: FormationRow): string =>
    `${state} for ${duration(spanBetween(mark?.time, summary.now) ?? 0)}, with no further event`;
  const groupsOf = (kind: TroubleGroup['of']): ReactNode =>
    groups.filter(({ of }) => of === kind).map((group) => <Group key={group.cause} group={group} />);
  const caveat = isPartial && <span className="muted push">Partial: some events are not held</span>;
  return (
    <Card title="Needs attention" tools={caveat} isFlush>
      {formations.length + stalled.length + groups.length === 0 ? (
        <AllClear isPartial={isPartial} unknown={unknown} />
      ) : (
        <div className="troubles">
          <ul>
            {(['failed', 'degraded'] as const).map((state) => (
              <Formations
                key={state}
                formations={formations.filter((formation) => formation.state === state)}
                look={STATE_LOOKS[state]}
                words={state === 'failed' ? ['failed', 'failed'] : ['is degraded', 'are degraded']}
                q={`is:failure state:${state}`}
                detailOf={reasonOf}
              />
            ))}
            <Formations
              formations={stalled}
              look={{ tone: 'warn', icon: Hourglass }}
              words={['looks stalled', 'look stalled']}
              q="is:stalled"
              detailOf={stallOf}
            />
            {groupsOf('cells')}
          </ul>
          <ul>{groupsOf('events')}</ul>
        </div>
      )}
    </Card>
  );
}

import { BadgeX, CircleX, Hourglass, TriangleAlert } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { formationPath, type Params } from '../../client/paths.ts';
import type { FormationRow } from '../../engine/answers/formations/formation-row.ts';
import type { Attention } from '../../engine/answers/overview/overview.ts';
import type { SignatureFinding } from '../../engine/answers/overview/signature-findings.ts';
import { allOf, anyOf, EVERYTHING, not, type Query, term, valued } from '../../engine/query/tree.ts';
import { duration, plural, spanBetween } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';
import { EventLink, To } from '../widgets/links.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import type { RowLook } from './incident-row.tsx';

/** Past this many of a kind, formations are one line. */
const LISTED_FORMATIONS = 3;
/** A filter has only so many terms. */
const NAMED_FORMATIONS = 500;

interface TroubleProps {
  look: RowLook;
  to: { path: string; params?: Params; 'data-count'?: number };
  headline: string;
  detail: string;
  /** When it began, and its latest event. */
  mark?: { time?: number; seq?: number };
}

/** What needs attention besides the incidents: a formation, a signature, or older failures. */
function Trouble({ look: { word, ...look }, to, headline, detail, mark }: TroubleProps): ReactNode {
  return (
    <li className="incident">
      <Tag {...look}>{word}</Tag>
      <p className="wrapped">
        <To {...to}>
          <strong>{visible(headline)}</strong>
        </To>
      </p>
      <p className="incident-detail muted small wrapped">
        {mark?.time !== undefined && (
          <>
            Since <Time value={mark.time} />
            {detail && ' · '}
          </>
        )}
        {shownText(detail)}
      </p>
      {mark?.seq !== undefined && (
        <EventLink seq={mark.seq} className="incident-count muted figures" title="The latest such event" />
      )}
    </li>
  );
}

const KINDS = {
  failed: {
    look: { tone: 'bad', icon: CircleX, word: 'failed' },
    words: ['failed', 'failed'],
    q: allOf(term('is', 'failure'), term('state', 'failed')),
  },
  degraded: {
    look: { tone: 'warn', icon: TriangleAlert, word: 'degraded' },
    words: ['is degraded', 'are degraded'],
    q: term('state', 'degraded'),
  },
  stalled: {
    look: { tone: 'warn', icon: Hourglass, word: 'stalled' },
    words: ['looks stalled', 'look stalled'],
    q: term('is', 'stalled'),
  },
} as const;

export function formationRows(
  kind: keyof typeof KINDS,
  formations: readonly FormationRow[],
  now: number | undefined,
): ReactElement[] {
  const { look, words, q } = KINDS[kind];
  if (formations.length > LISTED_FORMATIONS) {
    const time = formations.findLast(({ mark }) => mark?.time !== undefined)?.mark?.time;
    const detail = formations
      .slice(0, LISTED_FORMATIONS)
      .map(({ name }) => name)
      .join(', ');
    // Others in that state may be too old for the range, or be told with an incident.
    const ofIds =
      formations.length > NAMED_FORMATIONS
        ? undefined
        : anyOf(...formations.map(({ id }) => valued('formation', id)));
    const headline = `${plural(formations.length, 'formation')} ${words[1]}`;
    const to = {
      path: '/formations',
      params: { q: allOf(q, ofIds) },
      'data-count': ofIds && formations.length,
    };
    const mark = { time, seq: formations[0]?.mark?.seq };
    return [<Trouble key={kind} look={look} to={to} headline={headline} detail={detail} mark={mark} />];
  }
  return formations.map(({ id, name, state, mark }) => (
    <Trouble
      key={`${kind} ${id}`}
      look={look}
      to={{ path: formationPath(id) }}
      headline={`Formation ${name} ${words[0]}`}
      detail={
        kind === 'stalled'
          ? `${state} for ${duration(spanBetween(mark?.time, now) ?? 0)}, with no further event`
          : (mark?.reason ?? '')
      }
      mark={mark}
    />
  ));
}

/** In place of the range's own term, for findings about trust. */
export const arrivalTermOf = ({ arrivedAfter }: Attention): Query =>
  arrivedAfter > 0 ? term('seq', `>${arrivedAfter}`) : EVERYTHING;

const SIGNATURE_KINDS = {
  mismatch: [
    term('signature', 'mismatch'),
    'failed the signature check',
    'Changed after signing, or signed with another key',
  ],
  mixed: [
    term('is', 'mixed'),
    'mixed signed and unsigned events',
    'A supervisor signs all of a run or none of it',
  ],
  rekeyed: [term('is', 'rekeyed'), 'named more than one key', 'A supervisor signs a run with one key'],
  unsigned: [term('is', 'unsigned'), 'went unsigned', 'Signatures are required'],
  unverifiable: [
    allOf(term('is', 'unproven'), not(term('is', 'mixed')), not(term('is', 'rekeyed'))),
    'gave a result that cannot be verified',
    'Signatures are required',
  ],
} as const;

export function signatureRow(
  { kind, count, since, latestSeq }: SignatureFinding,
  rangeTerm: Query,
): ReactElement {
  const [q, predicate, detail] = SIGNATURE_KINDS[kind];
  const noun = kind === 'mismatch' ? 'event' : 'run';
  const isGrave = kind !== 'unsigned' && kind !== 'unverifiable';
  return (
    <Trouble
      key={`signature ${kind}`}
      look={{ tone: isGrave ? 'bad' : 'warn', icon: BadgeX, word: 'finding' }}
      to={{ path: `/${noun}s`, params: { q: allOf(q, rangeTerm) }, 'data-count': count }}
      headline={`${plural(count, noun)} ${predicate}`}
      detail={detail}
      mark={{ time: since, seq: latestSeq }}
    />
  );
}

export function unloadedRow(
  { count, examples }: Attention['unloaded'],
  firstLoaded: number,
  rangeTerm: Query,
): ReactElement {
  const q = allOf(term('state', 'failed'), not(term('seq', `>=${firstLoaded}`)), rangeTerm);
  return (
    <Trouble
      key="unloaded"
      look={KINDS.failed.look}
      to={{ path: '/cells', params: { q }, 'data-count': count }}
      headline={`${plural(count, 'cell')} failed before the loaded events`}
      detail={examples.join(', ') + (count > examples.length ? ', …' : '')}
    />
  );
}

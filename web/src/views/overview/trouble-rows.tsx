import { BadgeX, CircleX, Hourglass, type LucideIcon, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { formationPath, type Params } from '../../client/paths.ts';
import type { FormationRow } from '../../engine/answers/formations/formation-row.ts';
import type { Attention } from '../../engine/answers/overview/overview.ts';
import type { SignatureFinding } from '../../engine/answers/overview/signature-findings.ts';
import { duration, plural, spanBetween } from '../../lib/words.ts';
import { Tag, type Tone } from '../../ui/controls.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';
import { EventLink, To } from '../widgets/links.tsx';
import { shownText } from '../widgets/shown-text.ts';

/** Past this many of a kind, formations are one line. */
const LISTED_FORMATIONS = 3;

/** What needs attention besides the incidents: a formation, a signature, or older failures. */
export interface Trouble {
  key: string;
  look: { tone: Tone; icon: LucideIcon; word: string };
  to: { path: string; params?: Params };
  headline: string;
  since: number | undefined;
  detail: string;
  seq: number | undefined;
}

export function TroubleRow({ trouble }: { trouble: Trouble }): ReactNode {
  const {
    look: { word, ...look },
    to,
    headline,
    since,
    detail,
    seq,
  } = trouble;
  return (
    <li className="incident" data-plain>
      <Tag {...look}>{word}</Tag>
      <p className="wrapped">
        <To {...to}>
          <strong>{visible(headline)}</strong>
        </To>
      </p>
      <p className="incident-detail muted clipped">
        {since !== undefined && (
          <>
            Since <Time value={since} />
            {detail && ' · '}
          </>
        )}
        {shownText(detail)}
      </p>
      {seq !== undefined && (
        <EventLink seq={seq} className="incident-count muted figures" title="The latest such event" />
      )}
    </li>
  );
}

const KINDS = {
  failed: {
    look: { tone: 'bad', icon: CircleX, word: 'failed' },
    words: ['failed', 'failed'],
    q: 'is:failure state:failed',
  },
  degraded: {
    look: { tone: 'warn', icon: TriangleAlert, word: 'degraded' },
    words: ['is degraded', 'are degraded'],
    q: 'is:failure state:degraded',
  },
  stalled: {
    look: { tone: 'warn', icon: Hourglass, word: 'stalled' },
    words: ['looks stalled', 'look stalled'],
    q: 'is:stalled',
  },
} as const;

export function formationTroubles(
  kind: keyof typeof KINDS,
  formations: readonly FormationRow[],
  now: number | undefined,
): Trouble[] {
  const { look, words, q } = KINDS[kind];
  if (formations.length > LISTED_FORMATIONS) {
    const since = formations.findLast(({ mark }) => mark?.time !== undefined)?.mark?.time;
    const detail = formations
      .slice(0, LISTED_FORMATIONS)
      .map(({ name }) => name)
      .join(', ');
    const headline = `${plural(formations.length, 'formation')} ${words[1]}`;
    return [
      {
        key: kind,
        look,
        to: { path: '/formations', params: { q } },
        headline,
        since,
        detail,
        seq: formations[0]?.mark?.seq,
      },
    ];
  }
  return formations.map(({ id, name, state, mark }) => ({
    key: `${kind} ${id}`,
    look,
    to: { path: formationPath(id) },
    headline: `Formation ${name} ${words[0]}`,
    since: mark?.time,
    detail:
      kind === 'stalled'
        ? `${state} for ${duration(spanBetween(mark?.time, now) ?? 0)}, with no further event`
        : (mark?.reason ?? ''),
    seq: mark?.seq,
  }));
}

/** In place of the range's own term, for findings about trust. */
export const arrivalTermOf = ({ arrivedAfter }: Attention): string =>
  arrivedAfter > 0 ? `seq:>${arrivedAfter}` : '';

const SIGNATURE_KINDS = {
  mismatch: [
    'signature:mismatch',
    'failed the signature check',
    'Changed after signing, or signed with another key',
  ],
  mixed: ['is:mixed', 'mixed signed and unsigned events', 'A supervisor signs all of a run or none of it'],
  rekeyed: ['is:rekeyed', 'named more than one key', 'A supervisor signs a run with one key'],
  unsigned: ['is:unsigned', 'went unsigned', 'Signatures are required'],
  unverifiable: [
    'is:unproven -is:mixed -is:rekeyed',
    'gave a result that cannot be verified',
    'Signatures are required',
  ],
} as const;

export function signatureTrouble(
  { kind, count, since, latestSeq }: SignatureFinding,
  rangeTerm: string,
): Trouble {
  const [q, predicate, detail] = SIGNATURE_KINDS[kind];
  const noun = kind === 'mismatch' ? 'event' : 'run';
  const isGrave = kind !== 'unsigned' && kind !== 'unverifiable';
  return {
    key: `signature ${kind}`,
    look: { tone: isGrave ? 'bad' : 'warn', icon: BadgeX, word: 'finding' },
    to: { path: `/${noun}s`, params: { q: `${q} ${rangeTerm}`.trim() } },
    headline: `${plural(count, noun)} ${predicate}`,
    since,
    detail,
    seq: latestSeq,
  };
}

export function unloadedTroubles(
  { count, examples }: Attention['unloaded'],
  firstLoaded: number,
  rangeTerm: string,
): Trouble[] {
  if (count === 0) return [];
  return [
    {
      key: 'unloaded',
      look: KINDS.failed.look,
      to: { path: '/cells', params: { q: `state:failed -seq:>=${firstLoaded} ${rangeTerm}`.trim() } },
      headline: `${plural(count, 'cell')} failed before the loaded events`,
      since: undefined,
      detail: examples.join(', ') + (count > examples.length ? ', …' : ''),
      seq: undefined,
    },
  ];
}

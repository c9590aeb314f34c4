import { Ban, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Ruling, Shortfall } from '../../cellos/network/trial.ts';
import { setParams } from '../../client/address.ts';
import type { Affected, TrialAnswer } from '../../engine/answers/network/policy-trial.ts';
import { count, listOf, plural } from '../../lib/words.ts';
import { Button, Tag } from '../../ui/controls.tsx';
import { Card, Notice } from '../../ui/layout.tsx';
import { CellLink, NameLink } from '../widgets/links.tsx';
import { LogLine } from '../widgets/log-line.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { Addresses } from './addresses.tsx';

const SHORTFALLS: readonly [Shortfall, string][] = [
  ['start', 'The first answers are not loaded, so earlier addresses go uncounted'],
  ['gap', 'Events were missed, so answers may be missing'],
  ['unnamed', 'Some addresses are not named, as the policy of the day dropped them or they are redacted'],
  ['dnssec', 'DNSSEC withheld an answer before any policy saw it, so it counts as empty'],
];

function RulingLine({ ruling }: { ruling: Ruling }): ReactNode {
  const { total, novel, isOverCap, offList, dropped, answer } = ruling;
  return (
    <LogLine of={ruling}>
      <Tag tone={dropped.length > 0 ? 'bad' : 'warn'} icon={dropped.length > 0 ? Ban : TriangleAlert}>
        {dropped.length > 0 ? 'dropped' : 'flagged'}
      </Tag>{' '}
      {isOverCap && (
        <>
          Over the cap: <Addresses of={novel} /> {novel.length === 1 ? 'makes' : 'make'} {count(total)}.{' '}
        </>
      )}
      {offList.length > 0 && (
        <>
          Off the allowlist: <Addresses of={offList} />.{' '}
        </>
      )}
      {dropped.length > 0 && (
        <>
          The cell would lose{' '}
          {dropped.length === answer.length ? 'every address' : <Addresses of={dropped} />}.
        </>
      )}
    </LogLine>
  );
}

function AffectedRun({ affected }: { affected: Affected }): ReactNode {
  const { cell, hostname, rulings, flagged, smallestCap, shortfalls, isShutOut } = affected;
  return (
    <li className="stack">
      <h3 className="row wrap">
        <CellLink id={cell} />
        <NameLink path="/network" params={{ host: hostname }} text={shownText(hostname)} />
        {isShutOut && <Tag tone="warn">no allowlist entry</Tag>}
        {shortfalls.length > 0 && <Tag>incomplete record</Tag>}
        <Tag>needs a cap of {count(smallestCap)}</Tag>
      </h3>
      <ol className="aligned">
        {rulings.map((ruling) => (
          <RulingLine key={ruling.seq} ruling={ruling} />
        ))}
        {flagged > rulings.length && (
          <LogLine>{plural(flagged - rulings.length, 'later answer')} not shown</LogLine>
        )}
      </ol>
    </li>
  );
}

function Outcome({ trial, cap }: { trial: TrialAnswer; cap: number }): ReactNode {
  const { answers, flagged, trimmed, cells, smallestCap } = trial;
  const recorded = plural(answers, 'recorded answer');
  const adopt = smallestCap !== cap && (
    <Button onClick={() => setParams({ cap: smallestCap }, { replace: true })}>
      Use {count(smallestCap)}
    </Button>
  );
  return (
    <Notice
      tone={trimmed > 0 ? 'bad' : flagged > 0 ? 'warn' : 'good'}
      title={`${flagged > 0 ? count(flagged) : 'None'} of ${recorded} would be flagged${flagged > 0 ? `, in ${plural(cells, 'cell')}` : ''}.`}
      actions={adopt}
    >
      {flagged > 0 && `${trimmed > 0 ? count(trimmed) : 'None'} would lose an address. `}
      The smallest cap that they all pass is {count(smallestCap)}.
    </Notice>
  );
}

export function TrialResult({ trial, cap }: { trial: TrialAnswer; cap: number }): ReactNode {
  const { affected, affectedCount, shortfalls } = trial;
  const cut =
    affectedCount > affected.length &&
    `the newest ${affected.length} of ${count(affectedCount)}; narrow the filter for others`;
  return (
    <>
      <Outcome trial={trial} cap={cap} />
      {affected.length > 0 && (
        <Card title="Flagged, by run and hostname" note={cut} isFlush>
          <ul className="divided">
            {affected.map((one) => (
              <AffectedRun key={one.seq} affected={one} />
            ))}
          </ul>
        </Card>
      )}
      <Card title="Where the record is incomplete">
        <p>
          CellOS records an answer only when it changes or breaks a rule. One that is flagged here may be
          flagged again at every refresh.
        </p>
        {SHORTFALLS.map(([kind, words]) => {
          const { count: total = 0, examples = [] } = shortfalls[kind] ?? {};
          const named = listOf(examples.map(({ hostname, cell }) => `${hostname} in ${cell}`));
          return (
            total > 0 && (
              <Notice key={kind} tone="warn">
                {words}: {shownText(named)}
                {total > examples.length && ` and ${count(total - examples.length)} more`}. The cap needed may
                be higher.
              </Notice>
            )
          );
        })}
      </Card>
    </>
  );
}

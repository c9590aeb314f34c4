import type { ReactNode } from 'react';
import type { SecretUse } from '../../cellos/runs/secret-use.ts';
import { runPath } from '../../client/paths.ts';
import { useAnswer } from '../../client/use-answer.ts';
import { named } from '../../engine/query/tree.ts';
import { duration, plural } from '../../lib/words.ts';
import { Card, Fact, Facts, Notice } from '../../ui/layout.tsx';
import { EventTime, To } from '../widgets/links.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { Delivery, deliveryMeaning, SecretBadge } from './secret-words.tsx';

const FIRST_FEW = { q: '', sort: { key: 'state', isReversed: false }, offset: 0, limit: 4 } as const;

function Use({ use }: { use: SecretUse }): ReactNode {
  const { name, state, runSeq, provider, ttlSeconds, granted, failed, revoked, destroyed } = use;
  return (
    <li className="stack">
      <h3 className="row wrap">
        <span className="mono clipped">{shownText(name)}</span>
        <SecretBadge state={state} />
      </h3>
      {state === 'unrevoked' && (
        <Notice tone="warn">
          The cell was destroyed, and no revocation was seen. Check it at its provider.
        </Notice>
      )}
      <Facts>
        <Fact name="Run">
          <To path={runPath(runSeq)}>#{runSeq}</To>
        </Fact>
        <Fact name="Provider">{provider && shownText(provider)}</Fact>
        <Fact name="Delivery">
          {(granted || state !== 'failed') && (
            <>
              <Delivery use={use} /> <p className="muted">{deliveryMeaning(use)}</p>
            </>
          )}
        </Fact>
        <Fact name="TTL asked for">{ttlSeconds !== undefined && duration(ttlSeconds * 1000)}</Fact>
        <Fact name="Granted">{granted && <EventTime of={granted} />}</Fact>
        <Fact name={failed?.wasRevoking ? 'Revoking failed' : 'Failed'}>
          {failed && (
            <>
              <EventTime of={failed} />
              {failed.words && <p className="wrapped">{shownText(failed.words)}</p>}
              <p className="muted wrapped">{shownText(failed.reason ?? '')}</p>
            </>
          )}
        </Fact>
        <Fact name="Revoked">{revoked && <EventTime of={revoked} />}</Fact>
        <Fact name="Destroyed">{destroyed && <EventTime of={destroyed} />}</Fact>
      </Facts>
    </li>
  );
}

export function SecretUses({ uses, tools }: { uses: readonly SecretUse[]; tools?: ReactNode }): ReactNode {
  return (
    <Card title="Secrets" tools={tools}>
      <ul className="columns">
        {uses.map((use) => (
          <Use key={use.key} use={use} />
        ))}
      </ul>
    </Card>
  );
}

export function CellSecrets({ cell }: { cell: string }): ReactNode {
  const { answer: data } = useAnswer('secrets', { ...FIRST_FEW, cell });
  if (!data?.total) return null;
  const rest = data.total > data.rows.length && (
    <To path="/secrets" params={{ q: named('cell', cell) }} data-count={data.total} className="link push">
      All {plural(data.total, 'use')}
    </To>
  );
  return <SecretUses uses={data.rows} tools={rest} />;
}

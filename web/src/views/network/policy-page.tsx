import type { ReactNode } from 'react';
import { policyText } from '../../cellos/network/policy.ts';
import { useAnswer } from '../../client/use-answer.ts';
import { CopyButton, Tag } from '../../ui/controls.tsx';
import { Card, Notice, PageView } from '../../ui/layout.tsx';
import { FilterBox, useQ } from '../widgets/filter-box.tsx';
import { NoMatch } from '../widgets/no-match.tsx';
import { Addresses } from './addresses.tsx';
import { NoDnsEvents } from './host-list.tsx';
import { PolicyForm, usePolicy } from './policy-form.tsx';
import { TrialResult } from './trial-result.tsx';

function PolicyText({ text }: { text: string }): ReactNode {
  return (
    <Card title="For the cell spec" tools={<CopyButton className="push" text={text} what="policy" />}>
      <p className="muted">
        It goes in <code>spec.authority.dnsAuthority</code>.
      </p>
      <pre className="lines">{text}</pre>
    </Card>
  );
}

export function PolicyPage({ tabs }: { tabs: ReactNode }): ReactNode {
  const q = useQ();
  const policy = usePolicy();
  const { answer: trial, problem } = useAnswer('policyTrial', policy ? { q, policy } : null);
  const tools = (
    <>
      {tabs}
      <FilterBox list="events" problem={problem} />
      {trial?.isPartial && <Tag>still counting</Tag>}
    </>
  );
  const empty = q ? (
    <NoMatch noun="DNS answers" problem={problem} />
  ) : (
    <NoDnsEvents title="No DNS answers to try it on" />
  );
  return (
    <PageView title="Network" tools={tools}>
      <div className="columns">
        <div className="stack">
          <PolicyForm />
          {trial && trial.ignoredEntries.length > 0 && (
            <Notice tone="warn" title="The supervisor would ignore">
              <Addresses of={trial.ignoredEntries} />. Write hostname:address, or hostname:address/bits.
            </Notice>
          )}
          {policy && <PolicyText text={policyText(policy)} />}
        </div>
        <div className="stack">
          {policy && trial?.answers ? (
            <TrialResult trial={trial} cap={policy.cap} />
          ) : (
            (trial || problem) && !trial?.isPartial && empty
          )}
        </div>
      </div>
    </PageView>
  );
}

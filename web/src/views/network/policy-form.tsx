import { type ReactNode, useId } from 'react';
import { DEFAULT_CAP, MAX_CAP, type Policy } from '../../cellos/network/policy.ts';
import { setParams, useParam } from '../../client/address.ts';
import type { Params } from '../../client/paths.ts';
import { count } from '../../lib/words.ts';
import { Card } from '../../ui/layout.tsx';

const change = (params: Params): void => setParams(params, { replace: true });

/** The policy in the address. Undefined while its cap is not a number that a spec could hold. */
export function usePolicy(): Policy | undefined {
  const cap = useParam('cap')?.trim() || String(DEFAULT_CAP);
  const allowlist = useParam('allow')?.split(/[\n,]/) ?? [];
  const rejects = useParam('reject') === '1';
  if (!/^\d+$/.test(cap) || Number(cap) > MAX_CAP) return undefined;
  return { cap: Number(cap), allowlist: allowlist.map((entry) => entry.trim()).filter(Boolean), rejects };
}

export function PolicyForm(): ReactNode {
  const id = useId();
  const isValid = usePolicy() !== undefined;
  return (
    <Card title="Policy">
      <div className="stack tight">
        <label htmlFor={`${id}-cap`}>Cap</label>
        <input
          id={`${id}-cap`}
          className="field"
          inputMode="numeric"
          placeholder={String(DEFAULT_CAP)}
          aria-invalid={!isValid}
          aria-describedby={`${id}-cap-hint`}
          value={useParam('cap') ?? ''}
          onChange={({ target }) => change({ cap: target.value })}
        />
        <p id={`${id}-cap-hint`} className="toned small" data-tone={isValid ? 'quiet' : 'bad'}>
          {isValid
            ? `Distinct addresses that one hostname may have in one run. CellOS’s default is ${DEFAULT_CAP}.`
            : `The cap must be a whole number from 0 to ${count(MAX_CAP)}.`}
        </p>
      </div>
      <div className="stack tight">
        <label htmlFor={`${id}-allow`}>Allowlist</label>
        <textarea
          id={`${id}-allow`}
          className="field mono"
          rows={4}
          spellCheck={false}
          placeholder="api.example.com:192.0.2.0/24"
          aria-describedby={`${id}-allow-hint`}
          value={useParam('allow') ?? ''}
          onChange={({ target }) => change({ allow: target.value })}
        />
        <p id={`${id}-allow-hint`} className="muted small">
          One hostname:address or hostname:network a line. Once there is any, a hostname with none is allowed
          nothing.
        </p>
      </div>
      <label className="row">
        <input
          type="checkbox"
          checked={useParam('reject') === '1'}
          onChange={({ target }) => change({ reject: target.checked ? 1 : undefined })}
        />
        Reject on rebind: drop what is flagged
      </label>
    </Card>
  );
}

import { Lightbulb } from 'lucide-react';
import type { ReactNode } from 'react';
import { addressOf, navigate, setParams, useAddress } from '../../client/address.ts';
import { Button } from '../../ui/controls.tsx';

/** Undefined unless the address has `?explain`. Its value, which may be empty, says whom to compare with. */
export function useExplaining(): string | undefined {
  return new URL(useAddress(), location.origin).searchParams.get('explain') ?? undefined;
}

export function ExplainButton(): ReactNode {
  const address = addressOf(useAddress(), {});
  const isOpen = useExplaining() !== undefined;
  // `setParams` cannot write a parameter that has no value.
  const open = (): void => navigate(`${address}${address.includes('?') ? '&' : '?'}explain`);
  return (
    <Button
      className="panel-button"
      icon={Lightbulb}
      title="What sets these runs apart"
      aria-pressed={isOpen}
      onClick={isOpen ? () => setParams({ explain: undefined }) : open}
    >
      Explain
    </Button>
  );
}

import { Lightbulb } from 'lucide-react';
import type { ReactNode } from 'react';
import { setParams, useBareParam } from '../../client/address.ts';
import { Button } from '../../ui/controls.tsx';

/** Undefined unless the address has `?explain`. Its value, which may be empty, says which runs to compare with. */
export function useExplaining(): string | undefined {
  return useBareParam('explain');
}

export function ExplainButton(): ReactNode {
  const isOpen = useExplaining() !== undefined;
  return (
    <Button
      className="panel-button"
      icon={Lightbulb}
      title="What sets these runs apart"
      aria-pressed={isOpen}
      onClick={() => setParams({ explain: isOpen ? undefined : true })}
    >
      Explain
    </Button>
  );
}

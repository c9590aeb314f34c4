import { ChartBarDecreasing } from 'lucide-react';
import type { ReactNode } from 'react';
import { setParams, useParam } from '../../client/address.ts';
import { Button } from '../../ui/controls.tsx';
import './list-tools.css';

export const useBy = (): string | undefined => useParam('by')?.trim() || undefined;

/** `first` is the field that the breakdown opens with. */
export function BreakdownButton({ first }: { first: string }): ReactNode {
  const isOpen = useBy() !== undefined;
  return (
    <Button
      className="panel-button"
      icon={ChartBarDecreasing}
      title="Count by any field"
      aria-pressed={isOpen}
      onClick={() => setParams({ by: isOpen ? undefined : first })}
    >
      Break down
    </Button>
  );
}

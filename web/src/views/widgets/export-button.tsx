import { useMutation } from '@tanstack/react-query';
import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '../../ui/controls.tsx';
import { downloadStamped } from '../../ui/download.ts';

const EXTENSIONS = { CSV: 'csv', 'JSON Lines': 'jsonl' };

interface ExportButtonProps {
  /** What is listed, in the plural. */
  what: string;
  format: keyof typeof EXTENSIONS;
  isDisabled: boolean;
  make(): Promise<Blob>;
}

export function ExportButton({ what, format, isDisabled, make }: ExportButtonProps): ReactNode {
  const { mutate, isPending, error } = useMutation({
    mutationFn: async () => downloadStamped(what, EXTENSIONS[format], await make()),
  });
  return (
    <>
      <Button
        icon={Download}
        title={`Save these ${what} as ${format}`}
        disabled={isDisabled || isPending}
        onClick={() => mutate()}
      >
        {isPending ? 'Saving…' : 'Export'}
      </Button>
      {error && <span role="alert">Nothing was saved: {String(error)}</span>}
    </>
  );
}

import { Download } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Button } from '../../ui/controls.tsx';
import { downloadStamped } from '../../ui/download.ts';

interface ExportButtonProps {
  title: string;
  /** For the file's name. */
  what: string;
  extension: string;
  isDisabled: boolean;
  make(): Promise<Blob>;
}

export function ExportButton({ title, what, extension, isDisabled, make }: ExportButtonProps): ReactNode {
  const [state, setState] = useState<{ isBusy?: boolean; error?: string }>({});
  const save = async (): Promise<void> => {
    setState({ isBusy: true });
    try {
      downloadStamped(what, extension, await make());
      setState({});
    } catch (error) {
      setState({ error: `Nothing was saved: ${String(error)}` });
    }
  };
  return (
    <>
      <Button icon={Download} title={title} disabled={isDisabled || state.isBusy} onClick={save}>
        {state.isBusy ? 'Saving…' : 'Export'}
      </Button>
      {state.error && <span role="alert">{state.error}</span>}
    </>
  );
}

import { FolderOpen } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import { engine } from '../../engine/start.ts';
import { Observable } from '../../ui/observable.ts';
import { setParams } from './address.ts';

/** Why the last file was refused, until that is dismissed. */
export const fileRefusal = new Observable<{ name: string; reason: string } | undefined>(undefined);

// Positions belong to one history.
const forgetPositions = (): void => setParams({ at: undefined, event: undefined }, { replace: true });

export async function openFile(file: File | undefined): Promise<void> {
  if (!file) return;
  fileRefusal.set(undefined);
  const reason = await engine.openFile(file).catch(String);
  if (reason === undefined) forgetPositions();
  else fileRefusal.set({ name: file.name, reason });
}

export function closeFile(): void {
  forgetPositions();
  void engine.closeFile();
}

export const OpenFileButton = memo(function OpenFileButton(): ReactNode {
  return (
    <label className="button">
      <FolderOpen />
      Open file
      <input
        type="file"
        className="unseen"
        onChange={({ target }) => {
          void openFile(target.files?.[0]);
          // Or the same file could not be picked twice.
          target.value = '';
        }}
      />
    </label>
  );
});

import { FolderOpen } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import { listOf } from '../../cellos/words.ts';
import { engine } from '../../engine/start.ts';
import { Observable } from '../../ui/observable.ts';
import { setParams } from './address.ts';

/** Why the last file was refused, until that is dismissed. */
export const fileRefusal = new Observable<{ name: string; reason: string } | undefined>(undefined);

// Positions belong to one history.
const forgetPositions = (): void => setParams({ at: undefined, event: undefined }, { replace: true });

export async function openFile(chosen: FileList | null): Promise<void> {
  const files = [...(chosen ?? [])];
  if (files.length === 0) return;
  fileRefusal.set(undefined);
  const reason = await engine.openFile(files).catch(String);
  if (reason === undefined) forgetPositions();
  else fileRefusal.set({ name: listOf(files.map(({ name }) => name)), reason });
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
        multiple
        className="unseen"
        onChange={({ target }) => {
          void openFile(target.files);
          // Or the same file could not be picked twice.
          target.value = '';
        }}
      />
    </label>
  );
});

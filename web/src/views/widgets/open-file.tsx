import { FolderOpen } from 'lucide-react';
import { atom } from 'nanostores';
import type { ReactNode } from 'react';
import { setParams } from '../../client/address.ts';
import { engine } from '../../client/engine.ts';
import type { Refusal } from '../../engine/files/report.ts';
import { listOf } from '../../lib/words.ts';
import { sortDropped } from '../evidence/dropped.ts';

/** The name of the history that the reader last opened. */
export const chosenFiles = atom<string | undefined>(undefined);

/** Why the last file was refused, until that is dismissed. */
export const fileRefusal = atom<Refusal | undefined>(undefined);

// `at` and `event` point into one history, and mean nothing in another.
const forgetPositions = (): void => setParams({ at: undefined, event: undefined }, { replace: true });

/** Opens histories and reports, takes up a key file, and finds the runs of a spec file. */
export async function openFile(chosen: FileList | null): Promise<void> {
  const files = [...(chosen ?? [])];
  if (files.length === 0) return;
  fileRefusal.set(undefined);
  const { histories, refusal, showRuns } = await sortDropped(files);
  if (refusal) fileRefusal.set(refusal);
  if (histories.length > 0) {
    const reason = await engine.openFile(histories).catch(String);
    if (reason === undefined) {
      forgetPositions();
      // An export may lack the events that its own filter went by, and would then show only a part of itself.
      setParams({ q: undefined }, { replace: true });
      chosenFiles.set((await engine.status()).file?.name);
    } else fileRefusal.set({ name: listOf(histories.map(({ name }) => name)), reason });
  }
  showRuns?.();
}

export function closeFile(): void {
  forgetPositions();
  void engine.closeFile();
}

interface FileButtonProps {
  isMultiple?: boolean;
  onPick(files: FileList | null): unknown;
  children: string;
}

export function FileButton({ isMultiple, onPick, children }: FileButtonProps): ReactNode {
  return (
    <label className="button">
      <FolderOpen />
      {children}
      <input
        type="file"
        multiple={isMultiple}
        className="unseen"
        onChange={({ target }) => {
          onPick(target.files);
          // Cleared, so that picking the same file again fires a change.
          target.value = '';
        }}
      />
    </label>
  );
}

export const OpenFileButton = (): ReactNode => (
  <FileButton isMultiple onPick={openFile}>
    Open file
  </FileButton>
);

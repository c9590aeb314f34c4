import { atom } from 'nanostores';
import { MAX_FILE_BYTES, tooLarge } from '../../cellos/manifest/check.ts';
import { decodeManifest } from '../../cellos/manifest/decode.ts';

export interface Source {
  text: string;
  /** The file that the text came from, until it is edited. */
  file?: { name: string; isUtf16: boolean };
  /** Why the last file was not opened. */
  refusal?: string;
}

/** In memory only: it outlasts a visit to another view, and never a reload. */
export const source = atom<Source>({ text: '' });

export const EXAMPLE = `apiVersion: cellos.dev/v1
kind: Formation
metadata:
  name: nightly-build
spec:
  coordinator: planner
  members:
    - name: planner
    - name: builder
      authorizedBy: planner
    - name: tester
      authorizedBy: builder
`;

async function sourceOf(file: File): Promise<Source | string> {
  // Twice the limit, as UTF-16 may fit once it is saved as UTF-8.
  if (file.size > 2 * MAX_FILE_BYTES) return tooLarge(file.size).message;
  const decoded = decodeManifest(new Uint8Array(await file.arrayBuffer()));
  if ('badLine' in decoded)
    return `Line ${decoded.badLine} has a character that cannot be read. Save the file as UTF-8.`;
  return { text: decoded.text, file: { name: file.name, isUtf16: decoded.isUtf16 } };
}

/** A file that is refused leaves the text as it was. */
export async function openManifest(file: File | undefined): Promise<void> {
  if (!file) return;
  const opened = await sourceOf(file).catch(String);
  source.set(
    typeof opened === 'string'
      ? { ...source.get(), refusal: `${file.name} was not opened. ${opened}` }
      : opened,
  );
}

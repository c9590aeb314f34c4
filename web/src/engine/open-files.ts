import { listOf } from '../lib/words.ts';
import { downloadFiles } from './files/download.ts';
import { FileError } from './files/errors.ts';
import type { Progress } from './files/fill-store.ts';
import { openHistory } from './files/open.ts';
import type { OpenedFile, Refusal } from './files/report.ts';
import { openWithReports } from './report/open.ts';
import type { Store } from './state/store.ts';
import type { Host } from './sync/ports.ts';

/** The saved history that is shown in place of the server's, if any. */
export class OpenFiles {
  shown: { store: Store; report: OpenedFile } | undefined;
  opening: { name: string; share: number } | undefined;
  readonly #host: Host;

  constructor(host: Host) {
    this.#host = host;
  }

  /** Returns the reason if the files are refused, and then keeps what was shown before. */
  open(files: readonly File[]): Promise<string | undefined> {
    return this.#open(listOf(files.map(({ name }) => name)), async () => files);
  }

  async openGiven(names: readonly string[]): Promise<Refusal | undefined> {
    const name = listOf(names);
    const reason = await this.#open(name, (progress) =>
      downloadFiles(names, this.#host.ports, this.#host.limits, progress),
    ).catch(String);
    return reason === undefined ? undefined : { name, reason };
  }

  /** Cancels a file that is being opened, or else closes the open one. */
  close(): void {
    if (!this.opening) this.shown = undefined;
    this.opening = undefined;
    this.#host.changed();
  }

  async #open(
    name: string,
    get: (progress: Progress) => Promise<readonly File[]>,
  ): Promise<string | undefined> {
    const { ports, limits, changed, yieldToEvents } = this.#host;
    const opening = { name, share: 0 };
    const progress: Progress = async (share) => {
      if (this.opening !== opening) throw new FileError('Opening was cancelled.');
      opening.share = share;
      await yieldToEvents();
    };
    this.opening = opening;
    changed();
    try {
      const opened = await openWithReports(await get(progress), (histories) =>
        openHistory(histories, limits, progress, ports.packers),
      );
      if (this.opening === opening) this.shown = opened;
      return undefined;
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      return this.opening === opening ? error.message : undefined;
    } finally {
      if (this.opening === opening) this.opening = undefined;
      changed();
    }
  }
}

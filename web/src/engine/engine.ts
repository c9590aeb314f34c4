import { Changes } from './changes.ts';
import { exportHits, hitsToExport } from './files/export.ts';
import type { Refusal } from './files/report.ts';
import { fetchGiven } from './given.ts';
import { Histories } from './histories.ts';
import { LIMITS, type Limits } from './log/limits.ts';
import type { AddressFilter } from './past/filter.ts';
import type { HistoryRequest } from './past/request.ts';
import { type AnswerOf, type ParamsOf, QUESTIONS, type Question, type QuestionEntry } from './questions.ts';
import { Checker } from './signatures/checker.ts';
import { SignatureGateway } from './signatures/gateway.ts';
import type { Context, Viewpoint } from './state/context.ts';
import type { Status } from './status.ts';
import type { Ports } from './sync/ports.ts';

/** The worker's front: it follows the server or shows a file, and answers the page's questions. */
export class Engine {
  readonly #ports: Ports;
  readonly #changes = new Changes();
  readonly #histories: Histories;
  readonly #checker: Checker;
  readonly #signatures: SignatureGateway;
  #given: string | undefined;

  constructor(ports: Ports, limits: Limits = LIMITS) {
    const changed = this.#changed;
    this.#ports = ports;
    this.#histories = new Histories({ ports, limits, changed, yieldToEvents: this.#changes.yieldToEvents });
    this.#checker = new Checker({
      packers: ports.packers,
      changed,
      isBusy: () => this.#changes.isFlooded || this.#histories.isLoading,
    });
    this.#signatures = new SignatureGateway(this.#checker);
  }

  async ask<Name extends Question>(
    name: Name,
    params: ParamsOf<Name>,
    viewpoint: Viewpoint,
  ): Promise<AnswerOf<Name>> {
    const { answer, needs, isSaved } = QUESTIONS[name] as QuestionEntry<ParamsOf<Name>, AnswerOf<Name>>;
    const contextOf = (): Context => this.#histories.contextFor(viewpoint, needs(params));
    const make = (context: Context): AnswerOf<Name> => answer(context, params);
    return isSaved
      ? this.#signatures.wholeAnswer(contextOf, make)
      : this.#signatures.answer(contextOf(), make);
  }

  async export(q: string, viewpoint: Viewpoint): Promise<Blob> {
    const contextOf = (): Context => this.#histories.contextFor(viewpoint, { of: 'filter', q });
    const hits = await this.#signatures.wholeAnswer(contextOf, (context) => hitsToExport(context, q));
    return exportHits(hits, this.#changes.yieldToEvents);
  }

  status(): Status {
    const signatures = this.#checker.status(this.#histories.store);
    return { ...this.#histories.status(), revision: this.#changes.revision, signatures };
  }

  async statusAfter(revision: number): Promise<Status> {
    await this.#changes.after(revision, () => this.#histories.intake);
    // Time alone can make work due: a future time in the address may have come, or a flood may have ended.
    this.#histories.update();
    this.#checker.work();
    return this.status();
  }

  /** Starts following the server, or reconnects and keeps the loaded events, as after a new sign-in. */
  connect(): void {
    this.#histories.connect();
  }

  /** Checks the connection at once. Call this when the computer wakes, or the tab comes to the front. */
  wake(): void {
    this.#histories.session?.tell('woke');
  }

  stop(): void {
    this.#histories.session?.tell('stopped');
  }

  visit(request: HistoryRequest): void {
    this.#histories.visit(request);
  }

  /** Starts or stops the search of the server's history for the filter in the address. */
  searchHistory(choice: Parameters<AddressFilter['choose']>[0]): void {
    this.#histories.past?.filter?.choose(choice);
    this.#changed();
  }

  loadAll(): void {
    this.#histories.session?.replica?.history.loadAll();
    this.#changed();
  }

  cancelLoading(): void {
    const filter = this.#histories.past?.filter;
    if (filter?.hasTimeRange) filter.choose('stop');
    this.#histories.session?.replica?.history.cancel();
    this.#changed();
  }

  /** Opens the files as one history. Gives the reason if they are refused. */
  openFile(files: readonly File[]): Promise<string | undefined> {
    return this.#histories.files.open(files);
  }

  closeFile(): void {
    this.#histories.files.close();
  }

  /** Replaces the keys that signatures are checked with. Gives the reason if the file is refused. */
  setKeys(name: string, text: string): Promise<string | undefined> {
    return this.#checker.setKeys(name, text);
  }

  /** Applies the command line's keys and files, unless they are the same as last time. Returns any file's refusal. */
  async takeGiven(): Promise<Refusal | undefined> {
    const taken = fetchGiven(this.#ports).then(async (given) => {
      if (!given || JSON.stringify(given) === this.#given) return undefined;
      this.#given = JSON.stringify(given);
      this.#checker.isRequired = given.requiresSignatures;
      const opened = this.#histories.takeGiven(given.files);
      if (given.keys) await this.setKeys(given.keys.name, given.keys.text);
      this.#changed();
      return { opened };
    });
    this.#signatures.expectKeys(taken);
    return (await taken)?.opened;
  }

  readonly #changed = (): void => {
    this.#histories.update();
    this.#checker.attend(this.#histories.store);
    this.#checker.work();
    this.#changes.tell();
  };
}

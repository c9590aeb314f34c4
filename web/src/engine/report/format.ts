/**
 * The parts of a report that the console reads back; docs/evidence.md describes them.
 * Reports are kept for years, so a change to one of these needs a new version, and the old one must still open.
 */
import { count } from '../../lib/words.ts';
import { FileError } from '../files/errors.ts';
import type { SeqRange } from '../log/ranges.ts';
import { html, type Markup, unescaped } from './markup.ts';

const VERSION = 1;

export const versionTag = html`<meta name="cellctl-webui-report" content="${VERSION}">`;
export const countTag = (events: number): Markup =>
  html`<meta name="cellctl-webui-events" content="${events}">`;
export const eventTag = (seq: number, text: string): Markup => html`<pre data-seq="${seq}">${text}</pre>`;
export const gapTag = ({ from, to }: SeqRange, words: string): Markup =>
  html`<li data-gap="${from}-${to}">${words}</li>`;

const VERSION_TAG = /<meta name="cellctl-webui-report" content="(\d{1,9})"/;
const COUNT_TAG = /<meta name="cellctl-webui-events" content="(\d{1,9})"/;
const EVENT_TAG = /<pre data-seq="(\d{1,15})">([^\n]*?)<\/pre>/g;
const GAP_TAG = /<li data-gap="(\d{1,15})-(\d{1,15})">/g;

export interface ReadReport {
  /** The report's events, as the lines of a saved history. */
  lines: string[];
  gaps: SeqRange[];
  /** How many fewer events it has than it was saved with. */
  lost: number;
}

export const isReport = (start: string): boolean => VERSION_TAG.test(start);

/** Reads only the events and gaps, since anyone could have edited the verdicts and keys. Throws FileError. */
export function readReport(text: string): ReadReport {
  const version = Number(VERSION_TAG.exec(text)?.[1]);
  if (version !== VERSION) {
    throw new FileError(
      `This report is of version ${count(version)}, and this console reads version ${VERSION}. Open it in a newer console, or read it in a browser.`,
    );
  }
  const lines = [...text.matchAll(EVENT_TAG)].map(
    ([, seq, event = '']) => `{"seq":${seq},"event":${unescaped(event)}}\n`,
  );
  if (lines.length === 0) throw new FileError('This report has no events left. It was cut off or edited.');
  return {
    lines,
    gaps: [...text.matchAll(GAP_TAG)]
      .map(([, from, to]) => ({ from: Number(from), to: Number(to) }))
      .filter(({ from, to }) => from <= to),
    lost: Math.max(0, Number(COUNT_TAG.exec(text)?.[1] ?? 0) - lines.length),
  };
}

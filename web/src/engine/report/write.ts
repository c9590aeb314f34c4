import { DOUBTS, tookOf } from '../../cellos/cell.ts';
import { endWords } from '../../cellos/end-words.ts';
import { shortType } from '../../cellos/event.ts';
import { masked, maskedClip } from '../../cellos/masking.ts';
import { predicateOf } from '../../cellos/reading.ts';
import type { Run, RunState } from '../../cellos/runs/run.ts';
import type { RunStory } from '../../cellos/runs/story.ts';
import { type Verdict, verdictOf } from '../../cellos/signatures/checks.ts';
import type { CheckedEvent, Remark } from '../../cellos/verdict/remark.ts';
import { NO_CHAIN, type VerdictLine } from '../../cellos/verdict/verdict.ts';
import { clip, duration, plural } from '../../lib/words.ts';
import type { SeqRange } from '../log/ranges.ts';
import type { KeyFile } from '../state/checks.ts';
import { countTag, eventTag, gapTag, versionTag } from './format.ts';
import { html, type Markup } from './markup.ts';
import { STYLE } from './style.ts';

interface ReportedRun {
  run: Run;
  story: RunStory;
  verdict: VerdictLine[];
  events: readonly CheckedEvent[];
}

export interface Report {
  savedAt: number;
  /** The filter that chose the runs, if they come from a list. */
  q: string | undefined;
  /** The `seq` of the past moment that was shown, or undefined for the present. */
  at: number | undefined;
  runs: readonly ReportedRun[];
  /** In `seq` order, each on one line. */
  events: readonly (CheckedEvent & { text: string })[];
  gaps: readonly SeqRange[];
  keyFile: KeyFile | undefined;
}

type Tone = Remark['tone'];

/** A symbol and a screen reader's label for each tone, so that colour is not needed, as in print. */
const SIGNS: Record<Tone, readonly [sign: string, label: string]> = {
  good: ['✓', 'Shown'],
  quiet: ['–', 'Note'],
  warn: ['!', 'Caution'],
  bad: ['✗', 'Fault'],
};
const STATE_TONES: Partial<Record<RunState, Tone>> = { succeeded: 'good', failed: 'bad', unknown: 'warn' };
const VERDICT_LOOKS: Record<Verdict, readonly [Tone, words: string]> = {
  verified: ['good', 'verified'],
  mismatch: ['bad', 'mismatch'],
  redacted: ['warn', 'redacted'],
  'unknown-key': ['warn', 'unknown key'],
  unchecked: ['quiet', 'not checked'],
  none: ['quiet', 'unsigned'],
};

const timeText = (time: number | undefined): string =>
  time === undefined ? '' : new Date(time).toISOString().replace('T', ' ').replace('Z', ' UTC');
const nameOf = ({ id, firstSeq }: Run): string => `${clip(id, 200)} #${firstSeq}`;
const eventLink = (seq: number): Markup => html`<a href="#event-${seq}">#${seq}</a>`;
const toned = (tone: Tone, words: string): Markup => html`<span class="${tone}">${words}</span>`;
const signatureOf = ({ check }: CheckedEvent): Markup => toned(...VERDICT_LOOKS[verdictOf(check)]);

function resultOf(run: Run): Markup {
  const how = maskedClip(endWords(run), 300);
  const caveats = [how, run.doubt && run.state !== 'unknown' && 'inferred', run.isUnproven && 'not verified'];
  return html`${toned(STATE_TONES[run.state] ?? 'quiet', run.state)}${caveats.map((words) => words && `, ${words}`)}`;
}

function remarkOf({ tone, text, seq }: Remark): Markup {
  const [sign, label] = SIGNS[tone];
  return html`<p><b class="${tone}" role="img" aria-label="${label}">${sign}</b>${text} ${seq !== undefined && eventLink(seq)}</p>`;
}

function rowsOf(facts: readonly (readonly [name: string, value: Markup | string | undefined])[]): Markup {
  return html`<table>${facts.map(([name, value]) => value && html`<tr><th scope="row">${name}</th><td>${value}</td></tr>\n`)}</table>\n`;
}

function tableOf(heads: readonly string[], rows: readonly Markup[]): Markup {
  return html`<table class="list"><thead><tr>${heads.map((head) => html`<th>${head}</th>`)}</tr></thead>\n${rows.map((row) => html`<tr>${row}</tr>\n`)}</table>\n`;
}

function sectionOf({ run, story, verdict, events }: ReportedRun): Markup {
  const code = (text: string | undefined): Markup | undefined =>
    text ? html`<code>${text}</code>` : undefined;
  const took = tookOf(run, undefined);
  const steps = events.map((one) => {
    const time = timeText(one.event.time).slice(11, -4);
    return html`<td class="short">${eventLink(one.seq)}</td><td class="short muted">${time}</td><td>${predicateOf(one.event)}</td><td class="short">${signatureOf(one)}</td>`;
  });
  return html`<section id="run-${run.firstSeq}"><h2>Run ${nameOf(run)}</h2>
${rowsOf([
  ['Result', html`${resultOf(run)}${run.doubt && `. ${DOUBTS[run.doubt]}.`}`],
  ['Reason', run.reason && masked(run.reason)],
  ['Command', code(story.command)],
  ['Started', timeText(run.startedAt)],
  ['Took', took === undefined ? undefined : duration(took)],
  ['Run id', code(run.runId)],
  ['Spec hash', code(run.specHash)],
])}<h3>Verdict</h3>
${rowsOf(verdict.map(({ topic, remarks }) => [topic, html`${remarks.map(remarkOf)}`]))}<h3>What happened</h3>
${tableOf(['Event', 'UTC', 'The cell', 'Signature'], steps)}</section>\n`;
}

function listOfRuns(runs: readonly ReportedRun[]): Markup {
  const rows = runs.map(({ run, events, verdict }) => {
    const isWhole = verdict.find(({ topic }) => topic === 'Record')?.remarks[0]?.tone === 'good';
    const verdicts = [...new Set(events.map(({ check }) => verdictOf(check)))];
    const signatures = verdicts.map((one, index) => [index > 0 && ', ', toned(...VERDICT_LOOKS[one])]);
    const isVerified = verdicts.length === 1 || !verdicts.includes('verified');
    return html`<td><a href="#run-${run.firstSeq}">${nameOf(run)}</a></td><td class="short muted">${timeText(run.startedAt ?? run.firstTime)}</td><td>${resultOf(run)}</td><td class="short">${isWhole ? 'whole' : toned('warn', 'see verdict')}</td><td>${!isVerified && 'in part: '}${signatures}${run.signing === 'rekeyed' && toned('bad', ', key changes')}</td>`;
  });
  return html`<h2>Runs</h2>\n${tableOf(['Run', 'Started', 'Result', 'Record', 'Signatures'], rows)}`;
}

function gapsOf(gaps: readonly SeqRange[]): Markup {
  const items = gaps.map((gap) => gapTag(gap, `#${gap.from} to #${gap.to} could not be had.`));
  const found =
    gaps.length > 0
      ? html`<ul>${items}</ul>`
      : html`<p>The console missed no event of the stream in this time.</p>`;
  return html`<h2>Gaps</h2>\n${found}\n<p>A supervisor can exit before its last events are out; each run’s verdict names the steps that were not seen. ${NO_CHAIN}</p>\n`;
}

function keysOf({ keyFile, events }: Report): Markup {
  const uses = new Map<string | undefined, number>();
  for (const { event, check } of events)
    if (verdictOf(check) === 'verified')
      uses.set(event.signature?.signer, (uses.get(event.signature?.signer) ?? 0) + 1);
  const rows = keyFile?.keys.map(
    ({ id, fingerprint }) =>
      html`<td>${id}</td><td class="short">${plural(uses.get(id) ?? 0, 'event')}</td><td><code>${fingerprint}</code></td>`,
  );
  return html`<h2>Keys</h2>
${rows ? tableOf(['Key', 'Verified', 'SHA-256 of its 32 bytes'], rows) : html`<p>No keys were given, so no signature was checked.</p>`}`;
}

/** One page that needs no script and no network. Its Content-Security-Policy forbids both. */
export function writeReport(report: Report): string {
  const { savedAt, q, at, runs, events, gaps } = report;
  const only = q === undefined ? runs[0] : undefined;
  const title = only ? `Run ${nameOf(only.run)}` : plural(runs.length, 'run');
  const exact = events.map(
    (one) =>
      html`<div class="event" id="event-${one.seq}"><p>#${one.seq} ${clip(shortType(one.event), 120)} · ${signatureOf(one)}</p>\n${eventTag(one.seq, one.text)}</div>\n`,
  );
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
${versionTag}
${countTag(events.length)}
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>CellOS report: ${title}</title>
<style>${STYLE}</style>
</head>
<body><main>
<h1>CellOS report: ${title}</h1>
<p class="muted">Saved ${timeText(savedAt)}, with ${plural(events.length, 'event')}.${q !== undefined && (q ? html` Filter: <code>${masked(q)}</code>, among the runs that the console loaded.` : ' Every run that the console loaded.')}${at !== undefined && ` As things stood at event #${at}.`}</p>
<p>Anyone can edit this page, so its verdicts are only the word of whoever saved it. To check it with your own keys, run <code class="command">cellctl-webui --keys KEYS.json THIS-FILE.html</code>.</p>
${!only && listOfRuns(runs)}${runs.map(sectionOf)}${gapsOf(gaps)}${keysOf(report)}<h2 class="exact">Exact events</h2>
${exact}</main></body>
</html>
`.text;
}

import { escaped } from '../../lib/escaped.ts';
import { boundedMemo, intern, weakMemo } from '../../lib/memo.ts';
import { clipMiddle } from '../../lib/words.ts';
import type { Cause } from '../causes.ts';
import { REDACTED } from '../json.ts';
import { masked } from '../masking.ts';
import { secretFailureOf } from '../secret-failure.ts';
import { withoutLead } from '../telling-part.ts';
import { patternOf } from './patterns.ts';
import type { Run } from './run.ts';

/** Causes whose reason adds nothing: it only repeats the cause, or is often lost. */
const TOLD_BY_CAUSE = new Set<Cause | undefined>(['exit', 'signal', 'ttl', 'timeout', 'oom', 'setup']);
const TEMPORARY_PATH = /(?:\/[\w.-]+)*\/(?:tmp|_?temp|folders|scratch|\.?tmp[.\w-]+)\/[^\s:'",)]+/gi;
/** A name such as `mktemp` makes: a random mix of upper case, lower case and digits. */
const RANDOM_WORD =
  /(?<=[./_-])(?:tmp[a-zA-Z\d_]{6,}|(?=[a-zA-Z\d]*(?:[a-z][A-Z]{2}|[A-Z][a-z][A-Z]))[a-zA-Z\d]{6,12})(?![a-zA-Z\d])/g;
const UNIT = String.raw`(?:[nµum]?s|secs?|seconds?|mins?|minutes?|m|h|hours?|bytes?|[kKMGT]i?B)\b`;
/**
 * An HTTP status, or the number of an exit, a signal or a system error. It is one capturing group, so that
 * `String.split` returns the codes too, at the odd indexes.
 */
const CODE = new RegExp(
  String.raw`((?<=\b(?:HTTP(?:/[\d.]+)?|[Ss]tatus(?:_?[Cc]ode)?|[Cc]ode|errno|os error|signal|exit(?:ed)?(?: with)?)"?[ :=]{1,2})\d{1,3}` +
    String.raw`|(?<=\b(?:returned|answered|responded|got|[Ee]rror|with):? )[45]\d\d(?! [a-z]+s\b)|(?<![\w.:-])[45]\d\d(?= [A-Z][a-z]))(?![\w-]|\.\d| ${UNIT})`,
);
const QUANTITY = new RegExp(String.raw`\* ?${UNIT}(?: ?\* ?${UNIT})*`, 'g');
/** The most characters in a reason's pattern, which must fit in a `reason:` filter. */
const LONGEST_PATTERN = 400;

const once = boundedMemo<string>(10_000);

function patternOfReason(reason: string, cellId: string): string {
  const secret = secretFailureOf(reason)?.secret;
  const names = [secret, cellId].flatMap((name) => (name ? escaped(name) : []));
  const ownName = new RegExp(
    String.raw`(?<=not found: |[/"'=\x60]|\b(?:cell|key|secret|var|variable) |_)(?:${names.join('|')})(?![\w-])`,
    'gi',
  );
  const parts = withoutLead(masked(reason))
    .replace(TEMPORARY_PATH, '*')
    .replace(ownName, '*')
    .replace(RANDOM_WORD, '*')
    .split(CODE);
  const text = parts.map((part, index) => (index % 2 === 1 ? part : patternOf(part))).join('');
  // Units and plural endings go too, so that "1 file" and "3 files" give one pattern.
  const plain = text
    .replace(QUANTITY, '*')
    .replace(/(?<=\* [a-z]{2,}[^su\W])s\b/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  return clipMiddle(plain, LONGEST_PATTERN);
}

/**
 * The masked reason with `*` for what varies between failures with one cause: durations, counts, ids, temporary
 * paths and the secret's name. Status codes are kept, and the supervisor's prefix is dropped. A known error of a
 * secret's broker gives its cause in words instead. Empty if the reason is unknown, or adds nothing to the cause.
 */
export function reasonPatternOf({ id, cause, reason }: Run): string {
  if (TOLD_BY_CAUSE.has(cause) || reason === undefined || reason === REDACTED) return '';
  const ofSecret = secretFailureOf(reason);
  if (ofSecret?.isKnown) return ofSecret.cause;
  const cellId = reason.includes(id) ? id : '';
  return once(`${cellId} ${reason}`, () => patternOfReason(reason, cellId || '\0'));
}

/** `reason` is `reasonPatternOf(run)`. `symptom` is the cause followed by that pattern, or by the code: "exit 127". */
export const signsOf = weakMemo((run: Run): { symptom: string; reason: string } => {
  const reason = reasonPatternOf(run);
  return { symptom: intern(`${run.cause} ${run.cause === 'exit' ? run.exitCode : reason}`), reason };
});

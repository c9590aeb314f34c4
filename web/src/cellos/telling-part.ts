import { clipMiddle } from '../lib/words.ts';
import { SECRET_LEAD, secretFailureOf, secretFailureWords } from './secret-failure.ts';

const QUOTED_MESSAGE = /"(?:errors?|message|msg|detail)": ?\[? ?"((?:[^"\\]|\\.)+)"/;
const OTHER_LEAD = /^(?:export sink|export failed|command spawn|cell destroy): |^command spawn$/;
const LONGEST_TELLING = 100;

/** A reason without the supervisor's prefix, which for one error varies with the event and the mode of delivery. */
export const withoutLead = (reason: string): string =>
  reason.trim().replace(SECRET_LEAD, '').replace(OTHER_LEAD, '');

/**
 * The part of a reason that names the cause. An error about a secret is worded by `secretFailureWords`. Any other
 * reason is cut down to the JSON error message that it quotes, if any, and if long loses its first "context: " clauses.
 */
export function tellingPartOf(reason: string): string {
  const ofSecret = secretFailureOf(reason);
  if (ofSecret) return secretFailureWords(ofSecret);
  const message = QUOTED_MESSAGE.exec(reason)?.[1]
    ?.replace(/\\[nt]/g, ' ')
    .replace(/\s+/g, ' ');
  const clauses = withoutLead(message ?? reason).split(': ');
  while (clauses.length > 1 && clauses.join(': ').length > LONGEST_TELLING) clauses.shift();
  return clipMiddle(clauses.join(': '), 2 * LONGEST_TELLING);
}

import { withoutColourCodes } from '../lib/colour-codes.ts';
import { clip } from '../lib/words.ts';

export const MASK = '••••••';

/** A flag whose value, the command's next word, is a credential. */
const FLAG = /--?[\w-]{0,30}(?:password|passwd|passphrase|secret|token|api[_-]?key)/.source;
const WHOLE_FLAG = new RegExp(`^${FLAG}$`, 'i');
const COMMAND_PATH = /(^|\.)argv$/i;
const CREDENTIAL_SHAPES = [
  /\beyJ[\w-]{5,}\.[\w.-]{5,}/,
  /(?<=\b(?:Bearer|Basic) )(?!auth[a-z]+\b)[\w.~+/=-]{12,}/,
  /\b(?:hv[sbr]\.|gh[opusr]_|github_pat_|glpat-|xox[abprs]-|sk[-_](?:live|test|proj|ant)[-_])[\w-]{12,}/,
  /\b(?:AKIA|ASIA)[A-Z0-9]{16}\b/,
  /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[\s\S]*/,
  /(?<=(?:password|passwd|secret|token|api[_-]?key)=)[^\s&"']+/,
  new RegExp(String.raw`(?<=(?:^|\s)${FLAG} )(?!-)(?:'[^']*'?|\\'|[^\s'])+`),
  /(?<=:\/\/[^\s/:@]{1,64}:)[^\s/@]{1,200}(?=@)/,
];
const CREDENTIAL = new RegExp(CREDENTIAL_SHAPES.map(({ source }) => source).join('|'), 'gi');
const EMAIL = /([\w.+-])[\w.+-]{0,63}((?:@|%40)[a-z\d-]{1,63}\.[a-z])/gi;
const CREDENTIAL_KEY =
  /(password|passwd|secret|token|api[_-]?key|(private|secret|access)[_-]?key|passphrase|authorization|cookie|credentials?)$/i;
// Keys that are personal at any depth: `authclaims`, the account number, and some claims of OpenID Connect Core §5.1.
const PERSONAL_KEY =
  /^(authclaims|e_?mail|phone(_?number)?|birth_?date|gender|nickname|preferred_?username|(given|family|middle)_?name|active_ppnum)$/i;
const SAYS_NOTHING = /^(true|false|null|\[redacted\]|)$/;
const BLANKED = /^(?:[*•x]+|<?(?:redacted|masked|hidden|none)>?)$/i;

/** Hides what looks like a credential or an e-mail address, and keeps the rest of the text. */
export function masked(text: string): string {
  // A colour code in or before a credential would disguise it.
  const plain = withoutColourCodes(text);
  const hidden = plain.replace(CREDENTIAL, MASK).replace(EMAIL, '$1•••$2');
  return hidden === plain ? text : hidden;
}

/** Masks a text and then clips it. In the other order, half a credential might not be recognised. */
export const maskedClip = (text: string, length: number): string =>
  clip(masked(clip(text, length + 2000)), length);

/** Whether a value looks like a credential, by its shape or its key. A placeholder, such as `***`, never does. */
export function isCredential(key: string, value: string): boolean {
  if (SAYS_NOTHING.test(value) || BLANKED.test(value)) return false;
  return CREDENTIAL_KEY.test(key) || value.search(CREDENTIAL) !== -1;
}

export const isCredentialFlag = (word: string): boolean => WHOLE_FLAG.test(word);

export const isCommandPath = (path: string): boolean => COMMAND_PATH.test(path);

/** Whether the name alone says that values at this dotted path are personal, or credentials. */
export function isPrivatePath(path: string): boolean {
  const keys = path.split('.').filter((key) => !/^\d+$/.test(key));
  return keys.some((key) => PERSONAL_KEY.test(key)) || CREDENTIAL_KEY.test(keys.at(-1) ?? '');
}

/** The value at a dotted path of an event, masked if its name or its shape calls for that. */
export function maskedValue(path: string, value: string): string {
  return isPrivatePath(path) && !SAYS_NOTHING.test(value) ? MASK : masked(value);
}

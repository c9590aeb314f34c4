export const MASK = '••••••';

const CREDENTIAL_SHAPES = [
  /\beyJ[\w-]{5,}\.[\w.-]{5,}/,
  /(?<=\b(?:Bearer|Basic) )(?!auth[a-z]+\b)[\w.~+/=-]{12,}/,
  /\b(?:hv[sbr]\.|gh[opusr]_|github_pat_|glpat-|xox[abprs]-|sk[-_](?:live|test|proj|ant)[-_])[\w-]{12,}/,
  /\b(?:AKIA|ASIA)[A-Z0-9]{16}\b/,
  /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[\s\S]*/,
  /(?<=(?:password|passwd|secret|token|api[_-]?key)=)[^\s&"']+/,
  /(?<=:\/\/[^\s/:@]{1,64}:)[^\s/@]{1,200}(?=@)/,
];
const CREDENTIAL = new RegExp(CREDENTIAL_SHAPES.map(({ source }) => source).join('|'), 'gi');
const EMAIL = /([\w.+-])[\w.+-]{0,63}((?:@|%40)[a-z\d-]{1,63}\.[a-z])/gi;
const CREDENTIAL_KEY =
  /(password|passwd|secret|token|api_?key|private_?key|authorization|cookie|credentials?)$/i;

/** Hides what looks like a credential or an e-mail address, and keeps the rest of the text. */
export function masked(text: string): string {
  return text.replace(CREDENTIAL, MASK).replace(EMAIL, '$1•••$2');
}

export function namesCredential(key: string): boolean {
  return CREDENTIAL_KEY.test(key);
}

import { refuse, type Setting } from './setting.ts';

/** Strips what is often pasted along with a token. */
export function parseToken(setting: Setting): string {
  const token = unquote(unquote(setting.text).replace(/^(?:authorization:\s*)?bearer(?:\s+|$)/i, ''));
  if (!token) refuse(setting, 'the token is empty.');
  if (/[^\x20-\x7e]/.test(token)) {
    refuse(setting, 'the token holds a line break or a character that is not ASCII. Copy it again.');
  }
  return token;
}

/** Takes an http or https address. With no scheme it is http, except on port 443. */
export function parseAddress(setting: Setting): URL {
  const text = unquote(setting.text);
  const hasScheme = /^[a-z][a-z\d+.-]*:\/\//i.test(text);
  const spelled = hasScheme ? text : `${/^[^/]*:443(?:\/|$)/.test(text) ? 'https' : 'http'}://${text}`;

  // The URL parser would drop line breaks, and take `http//host` for a host named "http".
  if (/\s|^https?:?\/(?!\/)|^https?\/|^\//i.test(text) || !URL.canParse(spelled)) {
    refuse(setting, 'this is not an address. Write it like https://host:8080 or http://[::1]:8080.');
  }
  const url = new URL(spelled);
  if (url.protocol !== 'http:' && url.protocol !== 'https:') {
    refuse(setting, 'the address must start with http:// or https://.');
  }
  if (url.search || url.hash) refuse(setting, 'the address must end before the "?" or "#".');
  return url;
}

/** Env files and cmd.exe leave quotes in a value. */
function unquote(text: string): string {
  return text
    .trim()
    .replace(/^(["'])(.*)\1$/s, '$2')
    .trim();
}

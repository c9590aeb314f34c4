// Also "erase the rest of the line" and "select ASCII", which gcc, grep and tput send with their colours.
// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code begins with ESC
const COLOUR_CODE = /\x1b(?:\[[\d;:]*m|\[0?K|\(B)/g;

/** Text that was written for a terminal, less the codes that colour it. */
export function withoutColourCodes(text: string): string {
  return text.replace(COLOUR_CODE, '');
}

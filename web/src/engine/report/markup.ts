/** HTML that is safe to put in a page as it is. */
export class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
// Control characters, and the format characters that hide text or reverse its direction.
const UNSEEN = /(?![\n\t])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\p{Cs}]/gu;
const ESCAPED = /<u>\\u\{([\da-f]{1,5})\}<\/u>|&(?:amp|lt|gt|quot);/g;

function escaped(text: string): string {
  return text
    .replace(/[&<>"]/g, (character) => ENTITIES[character] as string)
    .replace(UNSEEN, (character) => `<u>\\u{${character.codePointAt(0)?.toString(16)}}</u>`);
}

export function unescaped(text: string): string {
  return text.replace(ESCAPED, (entity, code: string | undefined) =>
    code
      ? String.fromCodePoint(Number.parseInt(code, 16))
      : (Object.keys(ENTITIES).find((character) => ENTITIES[character] === entity) as string),
  );
}

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return '';
  return typeof content === 'object' ? content.map(textOf).join('') : escaped(String(content));
}

/** A template tag that HTML-escapes every value, unless the value is `Markup`. */
export function html(pieces: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(pieces.reduce((text, piece, index) => text + textOf(values[index - 1]) + piece));
}

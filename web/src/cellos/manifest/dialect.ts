/** cellctl parses with libyaml, which follows YAML 1.1. These are its differences from the `yaml` package. */
import { CST, type Document, Lexer, LineCounter, parseAllDocuments, type YAMLError } from 'yaml';
import type { Problem } from './problem.ts';
import { codePointOf } from './scalar.ts';

export interface Syntax {
  documents: Document.Parsed[];
  lineAt(offset: number): number;
  problem: Problem | undefined;
}

const UNPRINTABLE = /[^\t\n\x20-\x7e\xa0-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
const SURROGATE_ESCAPE = /(?<!\\)(\\\\)*\\ud[89a-f]/i;
const UNDER_INDENTED = /must be sufficiently indented|^Missing closing .quote/;
// The most characters that `repaired` parses in all, since each repair parses the whole text again.
const REPAIR_CHARACTERS = 150_000;
const TAB = ['A tab is used to indent.', 'Replace it with spaces: YAML does not indent with tabs.'] as const;

type SyntaxProblem = readonly [offset: number, message: string, cure: string];

/** The first thing that libyaml refuses and `yaml` would let through. */
function strictFault(text: string): SyntaxProblem | undefined {
  const unprintable = UNPRINTABLE.exec(text);
  if (unprintable) {
    return [
      unprintable.index,
      `The control character ${codePointOf(unprintable[0])} is not allowed.`,
      'Delete it.',
    ];
  }
  let offset = 0;
  let flowDepth = 0;
  let previous: string | null = 'newline';
  for (const token of new Lexer().lex(text)) {
    const type: string | null = previous === 'scalar' ? 'text' : CST.tokenType(token);
    if (type === 'doc-mode' || type === 'flow-error-end') continue;
    if (type?.match(/^flow-.*-start$/)) flowDepth++;
    if (type?.match(/^flow-.*-end$/)) flowDepth--;
    const mayBeginKey = previous === 'newline' || previous === 'seq-item-ind';
    if (type === 'space' && token.includes('\t') && flowDepth === 0 && mayBeginKey) return [offset, ...TAB];
    if ((type === 'anchor' || type === 'alias') && !/^.[\w-]+$/.test(token)) {
      return [offset, 'cellctl cannot read this anchor name.', 'Use only letters, digits, - and _.'];
    }
    if (type === 'double-quoted-scalar' && SURROGATE_ESCAPE.test(token)) {
      return [offset, 'cellctl cannot read a \\u escape of a surrogate.', 'Write the character itself.'];
    }
    if (type === 'map-value-ind' && previous === 'text' && /[,[\]{}]/.test(text[offset + 1] ?? '')) {
      return [offset, 'cellctl needs a space after this colon.', 'Add one.'];
    }
    if (type !== 'scalar') offset += token.length;
    previous = type;
  }
  return undefined;
}

interface Attempt extends Omit<Syntax, 'problem'> {
  error: YAMLError | undefined;
}

function attempt(text: string): Attempt {
  const lineCounter = new LineCounter();
  // Every scalar stays text, to be typed as cellctl types it.
  const options = { schema: 'failsafe', resolveKnownTags: false, merge: false, uniqueKeys: false };
  const documents = parseAllDocuments(text, { ...options, prettyErrors: false, lineCounter });
  const errors = documents.flatMap((document) => document.errors);
  return {
    documents,
    lineAt: (offset) => lineCounter.linePos(offset).line,
    error: errors.find(({ message }) => !message.startsWith('Comments must be separated')),
  };
}

/** Inside brackets or quotes, `yaml` needs indentation and libyaml does not. This adds it, and parses again. */
function repaired(text: string, first: Attempt): Attempt {
  let current = first;
  let mended = text;
  for (let work = 0; current.error && work < REPAIR_CHARACTERS; work += mended.length) {
    if (!UNDER_INDENTED.test(current.error.message)) break;
    const at = current.error.pos[0] + mended.slice(current.error.pos[0]).search(/\S|$/);
    if (at === mended.length) break;
    mended = mended.slice(0, at) + ' '.repeat(32) + mended.slice(at);
    current = attempt(mended);
  }
  return current.error ? first : current;
}

/** The advice for a syntax error. It looks for code fences and no-break spaces, which come with pasted text. */
function cureFor(text: string): string {
  if (/^```/m.test(text)) return 'Remove the ``` lines around it.';
  if (/(^ *|[:-])\xa0/m.test(text)) return 'It holds no-break spaces. Replace them with ordinary ones.';
  return 'Check the indentation, brackets and quotes here.';
}

export function parseSyntax(source: string): Syntax {
  const text = source.replace(/\r\n?|[\x85\u2028\u2029]/g, '\n');
  const first = attempt(text);
  const { error, ...parsed } = repaired(text, first);
  let fault = strictFault(text);
  if (error?.code === 'TAB_AS_INDENT') fault ??= [error.pos[0], ...TAB];
  if (error) fault ??= [error.pos[0], `${error.message}.`, cureFor(text)];
  if (!fault) return { ...parsed, problem: undefined };
  const [offset, message, cure] = fault;
  return { ...parsed, problem: { kind: 'cellctl', message, cure, line: first.lineAt(offset) } };
}

import { objectOf, parseJson } from '../../cellos/json.ts';
import type { Item } from './splitter.ts';

const CRI_LINE = /^\d{4}-\S+ (stdout|stderr) ([PF])(?: |$)/;
const DOCKER_START = '{"log":';

interface Piece {
  stream: string;
  text: string;
  isLast(joined: string): boolean;
}

function pieceOf(line: string): Piece | undefined {
  if (line.startsWith(DOCKER_START)) {
    const { log, stream } = objectOf(parseJson(line));
    if (typeof log !== 'string' || typeof stream !== 'string') return undefined;
    // Docker ends a line's last piece with a line break, but collectors that imitate its format strip the break.
    // So a line also counts as complete unless it begins a JSON object that does not parse yet.
    const isLast = (joined: string): boolean =>
      joined.endsWith('\n') ||
      !joined.startsWith('{') ||
      (joined.endsWith('}') && parseJson(joined) !== undefined);
    return { stream, text: log, isLast };
  }
  const [prefix, stream = '', tag] = CRI_LINE.exec(line) ?? [];
  return prefix === undefined
    ? undefined
    : { stream, text: line.slice(prefix.length), isLast: () => tag === 'F' };
}

/** Rejoins the lines that Docker and CRI runtimes cut into pieces past 16 kB, and strips the runtimes' framing. */
export function* rejoined(items: Iterable<Item>): Generator<Item> {
  const unfinished = new Map<string, Item>();
  for (const item of items) {
    const piece = pieceOf(item.text);
    if (!piece) {
      yield item;
      continue;
    }
    const { line, text: start } = unfinished.get(piece.stream) ?? { line: item.line, text: '' };
    const text = start + piece.text;
    unfinished.delete(piece.stream);
    if (!piece.isLast(text)) unfinished.set(piece.stream, { line, text });
    else if (text.trim() !== '') yield { line, text: text.trim() };
  }
  yield* unfinished.values();
}

/** Whether this is a partial CRI line. It must not be trimmed, since the event may be cut at a space. */
export const isUnfinishedPiece = (line: string): boolean => CRI_LINE.exec(line)?.[2] === 'P';

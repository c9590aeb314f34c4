import { type Document, isAlias, isMap, isScalar, type ParsedNode, type YAMLMap } from 'yaml';
import { clip } from '../../lib/words.ts';
import { type Path, Unreadable } from './problem.ts';
import { jsonBytesOf, scalarOf } from './scalar.ts';

/** A value as cellctl would send it. An alias shares its anchor's value, so an alias bomb is never expanded. */
export interface Located {
  value: unknown;
  line: number;
  jsonBytes: number;
  depth: number;
  /** How many aliases cellctl follows to expand this value. */
  jumps: number;
  /** A scalar's source text, which cellctl uses when the scalar is a mapping's key. */
  text?: string;
  children?: ReadonlyMap<string | number, Located>;
}

/** A warning about something that is accepted, but is probably a mistake. */
export interface Remark {
  line: number;
  message: string;
}

export const MAX_DEPTH = 128;
const JUMPS_PER_EVENT = 100;

class Reader {
  readonly remarks: Remark[] = [];
  /** Parser events so far, as libyaml counts them. The limit on aliases grows with this. */
  events = 0;
  readonly #anchors = new Map<string, Located | undefined>();
  readonly #lineAt: (offset: number) => number;

  constructor(lineAt: (offset: number) => number) {
    this.#lineAt = lineAt;
  }

  read(node: ParsedNode | null, nearLine: number): Located {
    const line = node ? this.#lineAt(node.range[0]) : nearLine;
    this.events++;
    if (!node) return { value: null, line, jsonBytes: jsonBytesOf(null), depth: 0, jumps: 0, text: '' };
    if (isAlias(node)) return this.#follow(node.source, line);
    if (node.tag?.startsWith('!')) {
      throw new Unreadable(`cellctl cannot send the tag ${clip(node.tag, 60)}.`, 'Remove it.', line);
    }
    if (node.anchor) this.#anchors.set(node.anchor, undefined);
    let located: Located;
    if (isScalar(node)) {
      const value = scalarOf(node.source, node.type === 'PLAIN', node.tag, line);
      located = { value, line, jsonBytes: jsonBytesOf(value), depth: 0, jumps: 0, text: node.source };
    } else if (isMap(node)) located = this.#mapping(node, line);
    else {
      const items = node.items.map((item) => this.read(item, line));
      const values = items.map(({ value }) => value);
      located = this.#collection(values, new Map(items.entries()), items, line);
    }
    if (node.anchor && !this.#anchors.get(node.anchor)) this.#anchors.set(node.anchor, located);
    return located;
  }

  #follow(name: string, line: number): Located {
    const target = this.#anchors.get(name);
    if (target) return { ...target, line, jumps: target.jumps + 1 };
    throw this.#anchors.has(name)
      ? new Unreadable(`*${clip(name, 60)} is inside its own anchor.`, 'Write the value out.', line)
      : new Unreadable(`*${clip(name, 60)} has no anchor.`, 'Define the anchor above it.', line);
  }

  #mapping(node: YAMLMap.Parsed, line: number): Located {
    const children = new Map<string, Located>();
    const all = node.items.map((pair) => {
      const key = this.#key(pair.key, line);
      const child = { ...this.read(pair.value, key.line), line: key.line };
      const remark = (message: string): number => this.remarks.push({ line: key.line, message });
      if (children.has(key.text)) remark(`“${clip(key.text, 60)}” is given twice. Only this one counts.`);
      if (key.text === '<<') remark('cellctl does not merge “<<”. It sends it as an ordinary key.');
      children.set(key.text, child);
      return child;
    });
    const value = Object.fromEntries([...children].map(([key, child]) => [key, child.value]));
    return this.#collection(value, children, all, line);
  }

  /** Reads a mapping's key as its source text, even if that looks like a number or a boolean. */
  #key(node: ParsedNode | null, nearLine: number): { text: string; line: number } {
    if (isScalar(node) && !node.anchor) {
      this.events++;
      return { text: node.source, line: this.#lineAt(node.range[0]) };
    }
    const { text, line } = this.read(node, nearLine);
    if (text === undefined) throw new Unreadable('A key is a list or a mapping.', 'Make it text.', line);
    return { text, line };
  }

  /** `all` is `children` plus the values that a repeated key replaced, which count only for depth and alias limits. */
  #collection(
    value: unknown,
    children: Map<string | number, Located>,
    all: Located[],
    line: number,
  ): Located {
    this.events++;
    let jsonBytes = Math.max(2, children.size + 1);
    for (const [key, child] of children) {
      jsonBytes += child.jsonBytes + (typeof key === 'string' ? jsonBytesOf(key) + 1 : 0);
    }
    const depth = 1 + all.reduce((deepest, child) => Math.max(deepest, child.depth), 0);
    if (depth > MAX_DEPTH) throw new Unreadable(`It nests over ${MAX_DEPTH} deep.`, 'Flatten it.', line);
    return { value, line, jsonBytes, depth, children, jumps: all.reduce((sum, { jumps }) => sum + jumps, 0) };
  }
}

/** Converts parsed YAML to the value that cellctl would send. Throws Unreadable if cellctl could not convert it. */
export function readDocument(
  document: Document.Parsed,
  lineAt: (offset: number) => number,
): { root: Located; remarks: Remark[] } {
  const reader = new Reader(lineAt);
  const root = reader.read(document.contents, lineAt(document.range[0]));
  if (root.jumps > reader.events * JUMPS_PER_EVENT) {
    const message = 'Its aliases multiply past what cellctl will expand: an alias bomb.';
    throw new Unreadable(message, 'Do not nest aliases in anchors that are themselves repeated.', root.line);
  }
  return { root, remarks: reader.remarks };
}

/** The line of the value at `path`, or of its nearest ancestor that exists. */
export function lineOf(located: Located, [step, ...rest]: Path): number {
  const child = step === undefined ? undefined : located.children?.get(step);
  return child ? lineOf(child, rest) : located.line;
}

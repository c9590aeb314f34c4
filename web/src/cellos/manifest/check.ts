import type { Document } from 'yaml';
import { count } from '../../lib/words.ts';
import { isObject, type JsonObject, objectOf } from '../json.ts';
import { admissionFindings, type Draft } from './admission.ts';
import { parseSyntax } from './dialect.ts';
import { type Located, lineOf, MAX_DEPTH, type Remark, readDocument } from './document.ts';
import { authorityShapeFindings, checksAuthority, wideningFindings } from './narrowing.ts';
import { type Finding, type Problem, Unreadable } from './problem.ts';
import { bytesOf } from './scalar.ts';
import { badRequest, membersOf, quoted, shapeFindings, shapeOf, storedForm } from './shapes.ts';

export const MAX_FILE_BYTES = 256 * 1024;
const MAX_BODY_BYTES = 64 * 1024;

export interface Checked {
  /** Why the document would be refused, or empty if it would not. cellctl or the server would report only the first. */
  problems: Problem[];
  remarks: Remark[];
  /** Present if the document has a formation's shape, whether or not the server would admit it. */
  formation?: Draft & { document: JsonObject };
  /** The lines of the file that hold this document. */
  text?: string;
}

export interface Report {
  documents: Checked[];
  /** Why cellctl would refuse the file as it is saved, whatever its documents say. */
  obstacles: string[];
}

/** What cellctl checks before it sends anything. */
function cellctlFinding(value: unknown): Finding | undefined {
  const kind = 'cellctl';
  if (!isObject(value)) {
    const cure = 'Begin with name: or with apiVersion:.';
    return { kind, path: [], message: 'The document is not a mapping.', cure };
  }
  if (typeof value.kind === 'string' && value.kind !== 'Formation') {
    return {
      kind,
      path: ['kind'],
      message: `The kind is ${quoted(value.kind)}.`,
      cure: 'Write kind: Formation',
    };
  }
  if (typeof value.name === 'string' || typeof objectOf(value.metadata).name === 'string') return undefined;
  const path = shapeOf(value) === 'flat' ? ['name'] : ['metadata', 'name'];
  const cure = `Give ${path.join('.')}, in quotes if it looks like a number, a boolean or null.`;
  return { kind, path, message: 'It has no name that reads as text.', cure };
}

function bodyFinding({ jsonBytes, depth }: Located): Finding | undefined {
  if (jsonBytes > MAX_BODY_BYTES) {
    return {
      kind: 'payload-too-large',
      path: [],
      message: `As JSON, with aliases expanded, it is ${count(jsonBytes)} bytes. The server takes ${count(MAX_BODY_BYTES)}.`,
      cure: 'Shorten it, or split the formation.',
    };
  }
  return depth === MAX_DEPTH ? badRequest([], `It nests ${MAX_DEPTH} deep.`, 'Flatten it.') : undefined;
}

function judge(root: Located, serverVersion: string | undefined): Checked {
  const located = (findings: Finding[]): Problem[] =>
    findings.map(({ path, ...problem }) => ({ ...problem, line: lineOf(root, path) }));
  const early = cellctlFinding(root.value) ?? bodyFinding(root);
  const document = objectOf(root.value);
  const findings = early ? [early] : [...shapeFindings(document)];
  if (findings.length > 0) return { problems: located(findings), remarks: [] };
  const stored = storedForm(document);
  const members = membersOf(stored);
  const draft: Draft = {
    shape: shapeOf(document),
    name: String(stored.name),
    coordinator: String(stored.coordinator),
    members: members.map(({ id, authorizedBy }) => ({
      id: String(id),
      authorizedBy: typeof authorizedBy === 'string' ? authorizedBy : undefined,
    })),
  };
  const formation = { ...draft, document };
  const broken = located([...admissionFindings(draft)]);
  const isChecked = checksAuthority(serverVersion);
  if (isChecked === false) return { problems: broken, remarks: [], formation };
  const unread = located([...authorityShapeFindings(draft, members)]);
  const wider = unread.length > 0 ? [] : located([...wideningFindings(draft, members)]);
  if (isChecked) return { problems: [...unread, ...broken, ...wider], remarks: [], formation };
  const remarks = [...unread, ...wider].map(({ line = root.line, message }) => ({
    line,
    message: `A server of 0.6 or later would refuse this, and the server’s version is not known. ${message}`,
  }));
  return { problems: broken, remarks, formation };
}

function checkDocument(
  document: Document.Parsed,
  lineAt: (offset: number) => number,
  serverVersion: string | undefined,
): Checked {
  try {
    const { root, remarks } = readDocument(document, lineAt);
    const judged = judge(root, serverVersion);
    return { ...judged, remarks: [...remarks, ...judged.remarks] };
  } catch (error) {
    if (error instanceof Unreadable) return { problems: [error.problem], remarks: [] };
    throw error;
  }
}

export function tooLarge(bytes: number): Problem {
  const message = `The file is ${count(bytes)} bytes. cellctl reads ${count(MAX_FILE_BYTES)} at most.`;
  return { kind: 'cellctl', message, cure: 'Shorten it, or split the formation.' };
}

/** Predicts what `cellctl apply` and the server would say of a file. It does not check whether the name is taken. */
export function checkManifest(source: string, serverVersion?: string): Report {
  const refused = (problem: Problem): Report => ({
    documents: [{ problems: [problem], remarks: [] }],
    obstacles: [],
  });
  if (bytesOf(source) > MAX_FILE_BYTES) return refused(tooLarge(bytesOf(source)));
  const text = source.replace(/^\ufeff/, '');
  const { documents, lineAt, problem } = parseSyntax(text);
  if (problem) return refused(problem);
  if (documents.length === 0) {
    return refused({ kind: 'cellctl', message: 'It holds no document.', cure: 'Add a formation.' });
  }
  const obstacles: string[] = [];
  // libyaml counts a byte-order mark as a column, which indents the first line.
  if (text !== source && !/^[ \t]*[#{\r\n]/.test(text)) obstacles.push('It begins with a byte-order mark.');
  if (documents.length > 1)
    obstacles.push(`It holds ${count(documents.length)} documents, and cellctl takes one.`);
  const lines = text.split(/\r\n|[\r\n\x85\u2028\u2029]/);
  const starts = documents.map(({ range }, index) => (index === 0 ? 0 : lineAt(range[0]) - 1));
  return {
    obstacles,
    documents: documents.map((document, index) => ({
      ...checkDocument(document, lineAt, serverVersion),
      text: lines.slice(starts[index], starts[index + 1]).join('\n'),
    })),
  };
}

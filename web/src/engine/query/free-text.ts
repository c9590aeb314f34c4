/** Free text is searched for in an event's JSON, and in the text that the page shows for it. */

import { readEvent, shortType } from '../../cellos/event.ts';
import { masked } from '../../cellos/masking.ts';
import { boundedMemo } from '../../lib/memo.ts';
import { shellWord } from '../../lib/words.ts';
import { maskOf, type Scan, scanAny, scanPaths, scanRows } from '../log/scans.ts';
import { valueAt } from '../log/segment.ts';
import { scanLists, scanText, scanValues } from '../log/text-scans.ts';
import { literalOf, type Text, textTest } from './text-test.ts';

const SUBJECT_PATHS = ['data.formationname', 'data.cellid', 'data.specid'];
const MOST_REMEMBERED_TYPES = 1000;

/** Rows whose type passes the test, in full or as the page shortens it. */
export function scanTypes(test: (type: string) => boolean): Scan {
  const passes = boundedMemo<boolean>(MOST_REMEMBERED_TYPES);
  return scanPaths(['type'], (type) =>
    passes(type, () => test(type) || test(shortType(readEvent({ type })))),
  );
}

/** Rows whose `argv`, joined into one line with or without shell quoting, passes the test. */
export function scanCommands({ value }: Text, test: (command: string) => boolean): Scan {
  const hasQuotes = value.includes("'");
  return scanLists(
    'data.argv',
    (argv) => test(argv.join(' ')) || (hasQuotes && test(argv.map(shellWord).join(' '))),
  );
}

function scanPredicates(test: (predicate: string) => boolean): Scan {
  return ({ predicates, predicateCodes }) => maskOf(predicates, predicateCodes, test);
}

/** For "web exited 2": rows whose cell, spec or formation ends in "web", and whose sentence goes on "exited 2". */
function scanFromSubject(phrase: string): Scan {
  const space = phrase.indexOf(' ');
  const head = phrase.slice(0, space).toLowerCase();
  const beginsWithRest = textTest({ value: phrase.slice(space + 1), isQuoted: true }, { isAtStart: true });
  const candidates = scanPredicates(beginsWithRest);
  return (segment) => {
    const mask = candidates(segment);
    for (let row = mask.indexOf(1); row !== -1; row = mask.indexOf(1, row + 1)) {
      const isSubject = (path: string): boolean =>
        valueAt({ segment, row }, path)?.toLowerCase().endsWith(head) === true;
      if (!SUBJECT_PATHS.some(isSubject)) mask[row] = 0;
    }
    return mask;
  };
}

/** Rows with the text in their JSON, short type, command or sentence, such as "build-7 exited 2". */
export function scanShown(text: Text): Scan {
  const test = textTest(text);
  const { literal, isWhole } = literalOf(text);
  if (isWhole && literal === '') return scanRows(() => true);
  const testMasked = literal.includes('•') ? (said: string) => test(masked(said)) : test;
  const scans = [isWhole ? scanText(literal, test) : scanValues(literal, test), scanPredicates(testMasked)];
  // A short type omits `.v1`, so it can match where the JSON does not only if the text has a dot or a wildcard.
  if (!isWhole || literal.includes('.')) scans.push(scanTypes(test));
  if (!isWhole || /[\s']/.test(literal)) scans.push(scanCommands(text, testMasked));
  if (isWhole && literal.includes(' ')) scans.push(scanFromSubject(literal));
  return scanAny(scans);
}

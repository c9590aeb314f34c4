import { CAUSE_NAMES, CAUSES } from '../../cellos/causes.ts';
import { tookOf } from '../../cellos/cell.ts';
import { patternOf, reasonPatternOf } from '../../cellos/runs/patterns.ts';
import { isInferred, type Run, timeOfRun } from '../../cellos/runs/run.ts';
import { VERDICTS, type Verdict, verdictBit } from '../../cellos/signatures/checks.ts';
import type { TimeFrame } from '../state/context.ts';
import type { FormationIndex } from '../state/formation-index.ts';
import type { Moment } from '../state/run-index.ts';
import { cellFields, quantityField } from './fleet-fields.ts';
import type { Term } from './parse.ts';
import { type RecordFields, type Test, textField } from './record-query.ts';
import { durationTest, numberTest, oneOf, timeTest, wholeOrGlob } from './values.ts';

export const RUN_FLAGS = [
  'failure',
  'inferred',
  'signed',
  'unsigned',
  'mixed',
  'rekeyed',
  'unproven',
  'human',
] as const;

export const FLAG_TESTS: Record<(typeof RUN_FLAGS)[number], Test<Run>> = {
  failure: ({ cause }) => cause !== undefined,
  inferred: isInferred,
  signed: ({ isSigned }) => isSigned,
  unsigned: ({ signing }) => signing === 'unsigned',
  mixed: ({ signing }) => signing === 'mixed',
  rekeyed: ({ signing }) => signing === 'rekeyed',
  unproven: ({ isUnproven }) => isUnproven,
  human: ({ actor }) => actor?.isHuman === true,
};

/** A run is verified if every event is, and has any other verdict if one event does. */
export function hasVerdict({ verdicts }: Run, verdict: Verdict): boolean {
  const bit = verdictBit(verdict);
  return verdict === 'verified' ? verdicts === bit : (verdicts & bit) !== 0;
}

/** A run has a cell's fields and some more. `hasEvent` tests whether one of its events matches a term. */
export function runFields(
  formations: FormationIndex,
  { at, now }: Moment,
  frame: TimeFrame,
  hasEvent: (term: Term) => Test<Run>,
): RecordFields<Run> {
  const { words, fields } = cellFields(formations, at, frame);
  const { 'data.exitcode': _, ...ofCells } = fields;
  return {
    noun: 'Runs',
    words,
    elsewhere: hasEvent,
    fields: {
      ...ofCells,
      is: (term) => FLAG_TESTS[oneOf(term, RUN_FLAGS)],
      cause(term) {
        const cause = oneOf(term, CAUSE_NAMES);
        // A finding is an event's, and does not end the run.
        return CAUSES[cause].noun ? hasEvent(term) : (run) => run.cause === cause;
      },
      signature(term) {
        const verdict = oneOf(term, VERDICTS);
        return (run) => hasVerdict(run, verdict);
      },
      seq(term) {
        const test = numberTest(term);
        return ({ firstSeq, seq, lastSeq }) => test(firstSeq) || test(seq) || test(lastSeq);
      },
      duration: quantityField(durationTest, (run) => tookOf(run, now)),
      time: quantityField((term) => timeTest(term, frame), timeOfRun),
      tenant: textField(({ tenant }) => [tenant]),
      hash(term) {
        const matches = wholeOrGlob({ value: `${term.value}*`, isQuoted: false });
        return ({ specHash }) => specHash !== undefined && matches(specHash);
      },
      like({ value }) {
        const pattern = patternOf(value);
        return ({ id }) => patternOf(id) === pattern;
      },
      reason(term) {
        const matches = wholeOrGlob(term);
        return (run) => matches(reasonPatternOf(run)) || (term.value !== '' && matches(run.reason ?? ''));
      },
    },
  };
}

import type { Topic } from '../../cellos/compare/trait.ts';
import { masked } from '../../cellos/masking.ts';
import type { Run } from '../../cellos/runs/run.ts';
import type { StatedName } from '../../cellos/runs/stated.ts';
import type { Steps } from '../../cellos/runs/steps.ts';
import type { CsvValue } from '../../lib/csv.ts';
import type { Context } from '../state/context.ts';
import { type FieldFilter, textFilter } from './record-query.ts';

export type Value = string | number | undefined;

/** How one field of a run is filtered, listed, exported and compared. A `null` leaves it out of that feature. */
export interface RunField {
  /** Its name in a column's heading and in a comparison. */
  label: string;
  /** What a breakdown counts. A run may have several values. */
  values(run: Run, context: Context): Value | readonly Value[];
  filter: FieldFilter<Run>;
  /** What the filter box offers: a fixed list, or the values of recent runs. */
  completions: readonly string[] | 'values';
  column: RunColumn | null;
  /** Its CSV columns, by heading. They are exported if among the fixed columns, or if the field's column is chosen. */
  csv: Record<string, (run: Run, context: Context) => CsvValue> | null;
  /** The steps whose events state the field. If a run lost those events, its value is unknown rather than absent. */
  reportedBy: Steps;
  /** The field's name in Explain. Of fields that always go together, Explain shows the one with the lowest rank. */
  explain: {
    name: string;
    rank: number;
    values?(run: Run, context: Context): Value | readonly Value[];
  } | null;
  /** The section, such as "Spec", that lists the field in a comparison of two runs. */
  compare: Topic | null;
}

interface RunColumn {
  /** Its name in `?columns=` and `?sort=`, if that is not the field's. */
  key?: string;
  text(run: Run, context: Context): string | undefined;
  /** Without this, the column is sorted by its text. */
  order?(a: Run, b: Run, context: Context): number;
  /** With a function, the column is shown by default only if the function's value differs between runs. */
  shown: 'always' | 'if-chosen' | ((run: Run, context: Context) => string | undefined);
}

/** The distinct values as strings, without undefined. */
export function valueTexts(values: Value | readonly Value[]): string[] {
  if (typeof values !== 'object') return values === undefined ? [] : [String(values)];
  return [...new Set(values.flatMap(valueTexts))];
}

/** For `reportedBy`: the field is known for every run, whichever events were lost, so no value means it is absent. */
export const EVERY_RUN: Steps = 1 << 30;
/** For `reportedBy`: only some runs report the field, so a run with no value is unknown and is not compared. */
export const SOME_RUNS: Steps = 0;

/** For `explain.rank`: what was run, then who owns the run, then mere ids. Ties go by the order in `run-fields.ts`. */
export const RANKS = { identity: 0, owner: 1, id: 2 };

/** A field that can be filtered, broken down and completed. `more` adds a column, CSV, Explain or comparison. */
export function field(
  label: string,
  values: RunField['values'],
  filter: RunField['filter'],
  more: Partial<RunField> = {},
): RunField {
  const usual = { completions: 'values', column: null, csv: null, explain: null, compare: null } as const;
  return { label, values, filter, reportedBy: EVERY_RUN, ...usual, ...more };
}

type TextOptions = Partial<RunField> & Partial<Pick<RunColumn, 'shown'>>;

/** A field with one string for each run, which is filtered with `nameTest`. It has a column in the list and the CSV. */
export function textField(
  name: string,
  label: string,
  text: RunColumn['text'],
  { shown = 'if-chosen', ...more }: TextOptions = {},
): RunField {
  const filter = textFilter<Run>((run, context) => [text(run, context)]);
  const csv: RunField['csv'] = { [name]: (run, context) => masked(text(run, context) ?? '') };
  return field(label, text, filter, { column: { text, shown }, csv, ...more });
}

/** A field from `cellos/runs/stated.ts`, with every feature. Give `reportedBy` if only some steps carry it. */
export function statedField(name: StatedName, label: string, more: TextOptions = {}): RunField {
  const explain = { name: label.toLowerCase(), rank: RANKS.owner };
  return textField(name, label, ({ stated }) => stated[name], { explain, compare: 'Spec', ...more });
}

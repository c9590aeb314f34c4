export type CsvValue = string | number | boolean | undefined;

// A spreadsheet runs what begins with one of these as a formula, also after spaces and in full width.
const FORMULA = /^[\s\p{Cc}]*[=+\-@＝＋－＠]|^[\t\r\n]/u;
const NUMBER = /^-?\d+(\.\d+)?$/;

function fieldOf(value: CsvValue): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = FORMULA.test(value) && !NUMBER.test(value) ? `'${value}` : value;
  return /[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** As in RFC 4180. The byte-order mark makes Excel read it as UTF-8. */
export function csvOf(rows: readonly (readonly CsvValue[])[]): Blob {
  const lines = rows.map((row) => `${row.map(fieldOf).join(',')}\r\n`);
  return new Blob(['\ufeff', lines.join('')], { type: 'text/csv' });
}

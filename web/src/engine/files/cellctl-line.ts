import { parseJson } from '../../cellos/json.ts';

const TIME = String.raw`(?:^|\s)(\d{4}-\d\d-\d\dT\S+|-)`;
const AS_PRINTED = new RegExp(String.raw`${TIME}  (\w[\w-]*(?:\.[\w-]+)+)  ([^\s{].*?)(?:  +(.+))?$`);
// Output that was pasted may have other spacing. Only a CellOS type then distinguishes it from a syslog line.
const RESPACED = new RegExp(String.raw`${TIME}\s+((?:dev|io)\.cellos\.\S+)\s+([^\s{]\S*)(?:\s+(.+))?$`);

/**
 * The JSON of the event on a line of `cellctl events` or `cellctl logs`. A line has the time, type, subject and data,
 * with `-` for an absent time or subject. It has no id and no source, and none is made up.
 */
export function eventOfCellctlLine(line: string): string | undefined {
  const match = AS_PRINTED.exec(line) ?? RESPACED.exec(line);
  if (!match || line.lastIndexOf('{"', match.index) !== -1) return undefined;
  const [, time, type, subject, data] = match;
  const present = (value: string | undefined): string | undefined => (value === '-' ? undefined : value);
  const attributes = JSON.stringify({ type, time: present(time), subject: present(subject) });
  if (data === undefined) return attributes;
  return parseJson(data) === undefined ? undefined : `${attributes.slice(0, -1)},"data":${data}}`;
}

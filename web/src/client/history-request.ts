import { timeOf } from '../cellos/json.ts';
import type { HistoryRequest } from '../engine/past/request.ts';

export function seqOf(text: string | null | undefined): number | undefined {
  return /^\d{1,15}$/.test(text ?? '') ? Number(text) : undefined;
}

export function instantOf(text: string | null | undefined): number | undefined {
  // In an address, the + of an offset reads as a space.
  return timeOf(text?.replace(/ (?=\d\d:\d\d$)/, '+'));
}

const SPAN = /^[1-9]\d{0,3}[mhdw]$/;
export const USUAL_RANGE = '1d';
export const isRangeName = (text: string): boolean => text === 'all' || SPAN.test(text);

/** The overview's range as a filter. An old moment loads a range only if one was chosen. */
function rangeFilterOf(params: URLSearchParams): string | undefined {
  const chosen = params.get('range') ?? '';
  if (chosen === 'all') return 'time:>=1970-01-01';
  return isRangeName(chosen) || !params.has('at')
    ? `time:>=-${isRangeName(chosen) ? chosen : USUAL_RANGE}`
    : undefined;
}

export function historyRequestOf(address: string, isUtc: boolean): HistoryRequest {
  const [, path = '', query] = /^([^?]*)(.*)$/s.exec(address) ?? [];
  const params = new URLSearchParams(query);
  const [, section, id] = path.split('/');
  const q = section === '' ? rangeFilterOf(params) : params.get('q')?.trim();
  const run = section === 'runs' ? seqOf(id) : undefined;
  const isOfStates = (section === 'cells' || section === 'formations') && !id;
  const of = isOfStates ? 'states' : section === 'events' ? 'events' : 'other';
  return {
    at: seqOf(params.get('at')),
    time: instantOf(params.get('at')),
    event: seqOf(params.get('event')),
    run,
    vs: run === undefined ? undefined : seqOf(params.get('vs')),
    filter: q && run === undefined ? { q, isUtc, of } : undefined,
  };
}

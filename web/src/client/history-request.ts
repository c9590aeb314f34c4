import type { HistoryRequest } from '../engine/past/request.ts';
import { isRealDay } from '../lib/real-day.ts';

// In an address, the + of an offset reads as a space.
const RFC_3339 = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[ +-]\d\d:\d\d)$/i;

export function seqOf(text: string | null | undefined): number | undefined {
  return /^\d{1,15}$/.test(text ?? '') ? Number(text) : undefined;
}

export function instantOf(text: string | null | undefined): number | undefined {
  const [, day = '', clock, zone = ''] = RFC_3339.exec(text ?? '') ?? [];
  const time = Date.parse(`${day}T${clock}${zone.replace(' ', '+').toUpperCase()}`);
  return Number.isNaN(time) || !isRealDay(day) ? undefined : time;
}

export function historyRequestOf(address: string, isUtc: boolean): HistoryRequest {
  const [, path = '', query] = /^([^?]*)(.*)$/s.exec(address) ?? [];
  const params = new URLSearchParams(query);
  const [, section, id] = path.split('/');
  const q = params.get('q')?.trim();
  const run = section === 'runs' ? seqOf(id) : undefined;
  const isOfStates = (section === 'cells' || section === 'formations') && !id;
  return {
    at: seqOf(params.get('at')),
    time: instantOf(params.get('at')),
    event: seqOf(params.get('event')),
    run,
    vs: run === undefined ? undefined : seqOf(params.get('vs')),
    filter:
      q && !isOfStates && run === undefined ? { q, isUtc, isSearchable: section === 'events' } : undefined,
  };
}

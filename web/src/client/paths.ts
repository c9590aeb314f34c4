import { printQuery } from '../engine/query/print.ts';
import type { Query } from '../engine/query/tree.ts';

/** A change to an address's parameters. Undefined and empty remove one; `true` writes it with no value. */
export type Params = Readonly<Record<string, string | number | true | Query | undefined>>;

export function addressOf(path: string, params: Params): string {
  const [, pathname = '', own] = /^([^?]*)\??(.*)$/s.exec(path) ?? [];
  const search = new URLSearchParams(own);
  for (const [name, given] of Object.entries(params)) {
    const value = typeof given === 'object' ? printQuery(given) : given;
    if (value === undefined || value === '') search.delete(name);
    else search.set(name, value === true ? '' : String(value));
  }
  // Both are legal in a query, and easier to read unescaped.
  const query = search.toString().replaceAll('%3A', ':').replaceAll('%2F', '/');
  return `${pathname}${query && `?${query.replace(/=(?=&|$)/g, '')}`}`;
}

function pathOf(list: string, id: string): string {
  // Browsers resolve a path segment of dots, however it is escaped.
  return id === '.' || id === '..'
    ? `/${list}/-?id=${id}`
    : `/${list}/${encodeURIComponent(id.toWellFormed())}`;
}

export const cellPath = (id: string): string => pathOf('cells', id);
export const jobPath = (name: string): string => pathOf('jobs', name);
export const runPath = (seq: number): string => `/runs/${seq}`;
export const formationPath = (id: string): string => pathOf('formations', id);

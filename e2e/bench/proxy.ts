import type { Figure } from './figure.ts';
import { measureStart } from './proxy-start.ts';
import { measureThroughput } from './proxy-throughput.ts';

/** Needs the built proxy; for throughput also wrk and nginx. Takes a little over a minute. */
export async function measureProxy(): Promise<Figure[]> {
  return [...(await measureThroughput()), ...(await measureStart())];
}

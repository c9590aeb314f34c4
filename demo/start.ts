import { Fleet, type FleetOptions, NATURAL_RATE } from './fleet/fleet.ts';
import { type SimulatedServer, startServer } from './server.ts';

const TICK_MS = 10;

/** Starts the simulated server with the demo fleet on it. What `options` leaves out comes from the environment. */
export async function startDemo(options: Partial<FleetOptions> = {}): Promise<SimulatedServer> {
  const {
    cells = setting('CELLCTL_WEBUI_DEMO_CELLS', 320),
    rate = setting('CELLCTL_WEBUI_DEMO_RATE', NATURAL_RATE),
    seed = setting('CELLCTL_WEBUI_DEMO_SEED', 1),
  } = options;
  const fleet = new Fleet({ cells, rate, seed }, Date.now());
  const server = await startServer({}, fleet.cellos);
  const clock = rate > 0 ? setInterval(() => fleet.advance(Date.now()), TICK_MS) : undefined;
  return {
    ...server,
    close: () => {
      clearInterval(clock);
      return server.close();
    },
  };
}

function setting(name: string, fallback: number): number {
  const text = process.env[name]?.trim();
  if (!text) return fallback;
  if (!/^\d+(\.\d+)?$/.test(text)) throw new Error(`${name} must be a number, 0 or more; it is "${text}"`);
  return Number(text);
}

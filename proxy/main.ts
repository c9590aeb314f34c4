import { version } from '../package.json';
import { announce, announceLink } from './announce.ts';
import type { Page } from './context.ts';
import { exitOnSignals, exitWith } from './exit.ts';
import { listen } from './listen/listen.ts';
import { createLinks } from './session/links.ts';
import { parseFlags, USAGE } from './settings/flags.ts';
import { resolveGiven, warningsAboutGiven } from './settings/given.ts';
import { hasPipedInput } from './settings/piped.ts';
import { resolveSettings } from './settings/settings.ts';
import { say, warn } from './terminal.ts';

type LoadPage = (bundleDir: string) => Promise<Page>;

/** Runs the command. The built package and `npm run dev` differ only in where the page comes from. */
export function main(loadPage: LoadPage): void {
  run(loadPage).catch(exitWith);
}

async function run(loadPage: LoadPage): Promise<void> {
  const flags = parseFlags(process.argv.slice(2));
  if (flags.help) return say(USAGE);
  if (flags.version) return say(`cellctl-webui ${version}`);

  const settings = resolveSettings(flags, process.env);
  const given = await resolveGiven(flags, process.env);
  for (const warning of [...settings.warnings, ...warningsAboutGiven(given)]) warn(warning);
  if (settings.server === 'demo' && !flags.demo && hasPipedInput())
    warn('standard input is not read. To open a history from it, run cellctl-webui -');

  exitOnSignals(process.env);
  const listeners = await listen(flags, process.env);
  const links = createLinks((token) => announceLink(listeners, token));
  announce(listeners, settings.server, given, links.current());

  // Everything heavy loads while the operator reaches for the link. A request that comes sooner waits.
  const [{ serve }, page] = await Promise.all([import('./serve.ts'), loadPage(settings.bundleDir)]);
  listeners.handleWith(
    await serve({ server: settings.server, timeoutMs: flags.timeoutMs, given, links, page }),
  );

  if (flags.open) await (await import('./open-browser.ts')).openBrowser(listeners, links.current());
}

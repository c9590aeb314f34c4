import { navigate } from '../../client/address.ts';
import { addressOf, runPath } from '../../client/paths.ts';
import { engineStatus } from '../../client/status.ts';
import { clip, count, plural } from '../../lib/words.ts';
import { visible } from '../../ui/text.ts';
import { shownText } from '../widgets/shown-text.tsx';
import type { Gathered } from './gatherer.ts';
import { newNotification } from './permission.ts';
import type { Watched } from './watches.ts';

interface Message {
  title: string;
  lines: readonly string[];
  /** A notification takes the place of an earlier one with the same tag. */
  tag: string;
  isQuiet?: boolean;
  address?: string;
}

/** Some Linux desktops read a notification's body as markup. */
const plain = (line: string): string => visible(line).replaceAll('<', '‹').replaceAll('>', '›');

function show({ title, lines, tag, isQuiet = false, address }: Message): void {
  const source = engineStatus.get().info?.demo ? 'CellOS demo' : 'CellOS';
  const options = { body: lines.map(plain).join('\n'), tag, silent: isQuiet, renotify: !isQuiet };
  const notification = newNotification(`${source}: ${title}`, options);
  if (!notification) return;
  notification.onclick = () => {
    window.focus();
    if (address) navigate(address);
    notification.close();
  };
}

export function notifyOfMatches({ list, q }: Watched, { count: total, latest, isUpdate }: Gathered): void {
  const rest = total - latest.length;
  const only = total === 1 ? latest[0]?.seq : undefined;
  const matches = plural(total, list === 'runs' ? 'new run' : 'new event');
  show({
    title: q ? `${matches} for ${clip(shownText(q), 80)}` : matches,
    lines: [...latest.map(({ text }) => text).reverse(), ...(rest > 0 ? [`and ${count(rest)} more`] : [])],
    tag: `${list} ${shownText(q)}`,
    isQuiet: isUpdate,
    address:
      only !== undefined && list === 'runs' ? runPath(only) : addressOf(`/${list}`, { q, event: only }),
  });
}

/** Says that watches are paused, or the lack of notifications would pass for good news. */
export function notifyOfOutage(cause: string | undefined): void {
  const lines = [cause ?? 'The console is not live', 'Watches go on when it is live again.'];
  show({ title: 'watches are paused', lines, tag: 'paused' });
}

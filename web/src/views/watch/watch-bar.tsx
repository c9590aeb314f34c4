import { BellOff, BellRing, X } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { useStatus } from '../../client/status.ts';
import { clip, count } from '../../lib/words.ts';
import { Button, IconButton, Tag } from '../../ui/controls.tsx';
import { Notice } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { useAtom } from '../../ui/use-atom.ts';
import { To } from '../widgets/links.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { followWatches, progress } from './follow-watches.ts';
import { askPermission, type Permission, permission } from './permission.ts';
import { stopWatching, type Watched, watches } from './watches.ts';
import './watch-bar.css';

const NOTES: Record<Permission, string> = {
  granted: 'Notifications need this tab to stay open.',
  default: 'Notifications need your permission, and this tab to stay open.',
  denied:
    'The browser blocks notifications from this site, so matches are only counted here, while this tab is open.',
  unsupported:
    'This browser shows no notifications, so matches are only counted here, while this tab is open.',
};

function Chip({ watched }: { watched: Watched }): ReactNode {
  const { list, q } = watched;
  const { matches, problem } = useAtom(progress).get(watched) ?? {};
  const name = q ? `${list}: ${clip(shownText(q), 200)}` : `all ${list}`;
  return (
    <li className="field row">
      <To path={`/${list}`} params={{ q, at: undefined, watch: 1 }} className="mono clipped" title={name}>
        {name}
      </To>
      {problem && <span className="wrapped">Not watched: {visible(problem)}</span>}
      {!problem && matches !== undefined && (
        <Tag tone={matches > 0 ? 'accent' : 'quiet'} title="Matches since the watch began">
          {count(matches)} new
        </Tag>
      )}
      <IconButton icon={X} label={`Stop watching ${name}`} onClick={() => stopWatching(watched)} />
    </li>
  );
}

/** Shown over every view while there are watches, and keeps them going. */
export function WatchBar(): ReactNode {
  const all = useAtom(watches);
  const allowed = useAtom(permission);
  const connection = useStatus((status) => status.connection);
  useEffect(followWatches, []);
  const pause = connection === 'file' ? 'while a file is open' : 'until the console is live';
  const isHeard = connection === 'live' && allowed === 'granted';
  return (
    <Notice
      icon={isHeard ? BellRing : BellOff}
      actions={allowed === 'default' && <Button onClick={askPermission}>Allow notifications</Button>}
    >
      <div className="row wrap watch-bar">
        <ul className="row wrap" aria-label="Watches">
          {all.map((watched) => (
            <Chip key={`${watched.list} ${watched.q}`} watched={watched} />
          ))}
        </ul>
        <span className="muted">
          {connection === 'live' ? NOTES[allowed] : `Watching is paused ${pause}.`}
        </span>
      </div>
    </Notice>
  );
}

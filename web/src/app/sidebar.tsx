import { Hexagon, Monitor, Moon, Sun } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import { useFailingNow } from '../client/range.ts';
import { useStatus } from '../client/status.ts';
import { useAnswer } from '../client/use-answer.ts';
import { count } from '../lib/words.ts';
import { Boundary } from '../ui/boundary.tsx';
import { Button, Choice, Tag } from '../ui/controls.tsx';
import { theme, zone } from '../ui/preferences.ts';
import { visible } from '../ui/text.ts';
import { useAtom } from '../ui/use-atom.ts';
import { To } from '../views/widgets/links.tsx';
import { SECTIONS, type Section } from './routes.tsx';
import './sidebar.css';

const THEMES = [
  { value: 'system', label: 'Theme of the system', icon: Monitor },
  { value: 'light', label: 'Light theme', icon: Sun },
  { value: 'dark', label: 'Dark theme', icon: Moon },
] as const;

const ZONES = [
  { value: 'local', label: 'Local' },
  { value: 'utc', label: 'UTC' },
] as const;

function Sections({ current }: { current: Section | undefined }): ReactNode {
  const failing = useFailingNow();
  const hasPipelines = Boolean(useAnswer('projectsWithPipelines', undefined).answer);
  const sections = SECTIONS.filter((one) => one.path !== '/pipelines' || hasPipelines || one === current);
  return (
    <ul className="sections">
      {sections.map(({ path, name, icon: Icon }) => (
        <li key={path}>
          <To path={path} className="pickable row" aria-current={path === current?.path ? 'page' : undefined}>
            <Icon />
            {name}
          </To>
          {path === '/' && failing > 0 && (
            <Tag
              tone="bad"
              title="Failing now: incidents that are failing, new or not run since failing in the last day, and formations in trouble"
            >
              {count(failing)}
              <span className="unseen"> failing now</span>
            </Tag>
          )}
        </li>
      ))}
    </ul>
  );
}

function Origin(): ReactNode {
  const server = useStatus(({ info }) => info?.server);
  const version = useStatus(({ info }) => info?.version);
  const serverVersion = useStatus((status) => status.serverVersion);
  if (server === undefined) return null;
  return (
    <div className="origin muted">
      <p className="clipped" title={visible(server)}>
        {visible(server)}
      </p>
      <p className="clipped">
        server {visible(serverVersion ?? 'unknown')} · console {version}
      </p>
    </div>
  );
}

export const Sidebar = memo(function Sidebar({ current }: { current: Section | undefined }): ReactNode {
  const isDemo = useStatus(({ info, connection }) => info?.demo === true && connection !== 'file');
  return (
    <nav className="sidebar column" aria-label="Views">
      <Button className="skip-link" onClick={() => document.getElementById('view')?.focus()}>
        Skip to the view
      </Button>
      <div className="brand row">
        <Hexagon />
        CellOS
        {isDemo && (
          <Tag tone="accent" title="A simulated fleet. Start with --server and --token to see a real one.">
            Demo fleet
          </Tag>
        )}
      </div>
      <Boundary>
        <Sections current={current} />
      </Boundary>
      <div className="sidebar-foot stack">
        <div className="row">
          <Choice label="Theme" options={THEMES} value={useAtom(theme)} onChange={theme.set} />
          <Choice label="Time zone" options={ZONES} value={useAtom(zone)} onChange={zone.set} />
        </div>
        <Origin />
      </div>
    </nav>
  );
});

import {
  Activity,
  Box,
  ChartGantt,
  FileCheck,
  Globe,
  KeyRound,
  LayoutDashboard,
  ListChecks,
  type LucideIcon,
  Network,
  Repeat,
  SearchX,
  Users,
} from 'lucide-react';
import type { ComponentType, ReactNode } from 'react';
import { currentPath, useParam, usePath } from '../client/address.ts';
import { Empty, PageView } from '../ui/layout.tsx';
import { onDemand, preload } from '../ui/on-demand.tsx';
import { CellsView } from '../views/cells/cells-view.tsx';
import { To } from '../views/widgets/links.tsx';

export interface Section {
  path: string;
  name: string;
  icon: LucideIcon;
  View: ComponentType;
  /** The page at `<path>/<id>`. */
  Detail?: ComponentType<{ id: string }>;
  /** It is of use with no server and no file. */
  standsAlone?: boolean;
}

const RunView = onDemand(async () => (await import('../views/run/run-view.tsx')).RunView);
const CompareView = onDemand(async () => (await import('../views/compare/compare-view.tsx')).CompareView);

function RunPage({ id }: { id: string }): ReactNode {
  return useParam('vs') === undefined ? <RunView id={id} /> : <CompareView id={id} />;
}

export const SECTIONS: readonly Section[] = [
  {
    path: '/',
    name: 'Overview',
    icon: LayoutDashboard,
    View: onDemand(async () => (await import('../views/overview/overview-view.tsx')).OverviewView),
  },
  {
    path: '/jobs',
    name: 'Jobs',
    icon: Repeat,
    View: onDemand(async () => (await import('../views/jobs/jobs-view.tsx')).JobsView),
    Detail: onDemand(async () => (await import('../views/jobs/job-view.tsx')).JobView),
  },
  {
    path: '/runs',
    name: 'Runs',
    icon: ListChecks,
    View: onDemand(async () => (await import('../views/runs/runs-view.tsx')).RunsView),
    Detail: RunPage,
  },
  {
    path: '/formations',
    name: 'Formations',
    icon: Network,
    View: onDemand(async () => (await import('../views/formations/formations-view.tsx')).FormationsView),
    Detail: onDemand(async () => (await import('../views/formation/formation-view.tsx')).FormationView),
  },
  {
    path: '/cells',
    name: 'Cells',
    icon: Box,
    View: CellsView,
    Detail: onDemand(async () => (await import('../views/cell/cell-view.tsx')).CellView),
  },
  {
    path: '/events',
    name: 'Events',
    icon: Activity,
    View: onDemand(async () => (await import('../views/events/events-view.tsx')).EventsView),
  },
  {
    path: '/timeline',
    name: 'Timeline',
    icon: ChartGantt,
    View: onDemand(async () => (await import('../views/timeline/timeline-view.tsx')).TimelineView),
  },
  {
    path: '/authority',
    name: 'Authority',
    icon: Users,
    View: onDemand(async () => (await import('../views/authority/authority-view.tsx')).AuthorityView),
  },
  {
    path: '/secrets',
    name: 'Secrets',
    icon: KeyRound,
    View: onDemand(async () => (await import('../views/secrets/secrets-view.tsx')).SecretsView),
  },
  {
    path: '/network',
    name: 'Network',
    icon: Globe,
    View: onDemand(async () => (await import('../views/network/network-view.tsx')).NetworkView),
  },
  {
    path: '/manifest',
    name: 'Manifest',
    icon: FileCheck,
    View: onDemand(async () => (await import('../views/manifest/manifest-view.tsx')).ManifestView),
    standsAlone: true,
  },
];

export interface Route {
  section: Section | undefined;
  id: string | undefined;
}

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

function routeOf(pathname: string, spelledOut?: string): Route {
  const [, name = '', rest = ''] = /^\/([^/]*)\/?(.*)$/.exec(pathname) ?? [];
  const section = SECTIONS.find(({ path, Detail }) => path === `/${name}` && (rest === '' || Detail));
  return { section, id: rest === '' ? undefined : rest === '-' && spelledOut ? spelledOut : decoded(rest) };
}

export function useRoute(): Route {
  return routeOf(usePath(), useParam('id'));
}

/** Fetches the code of the view that was opened, which is not shown until the first snapshot has come. */
export function preloadView(): void {
  const { section, id } = routeOf(currentPath());
  preload(id === undefined ? section?.View : section?.Detail);
}

export function RoutedView({ route: { section, id } }: { route: Route }): ReactNode {
  if (section?.Detail && id !== undefined) return <section.Detail key={id} id={id} />;
  if (section) return <section.View />;
  return (
    <PageView title="Not found">
      <Empty icon={SearchX} title="There is no view at this address">
        <To path="/" className="button">
          Go to the overview
        </To>
      </Empty>
    </PageView>
  );
}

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
  Workflow,
} from 'lucide-react';
import type { ComponentType, ReactNode } from 'react';
import { useParam, usePath } from '../client/address.ts';
import { Empty, PageView } from '../ui/layout.tsx';
import { AuthorityView } from '../views/authority/authority-view.tsx';
import { CellView } from '../views/cell/cell-view.tsx';
import { CellsView } from '../views/cells/cells-view.tsx';
import { CompareView } from '../views/compare/compare-view.tsx';
import { EventsView } from '../views/events/events-view.tsx';
import { FormationView } from '../views/formation/formation-view.tsx';
import { FormationsView } from '../views/formations/formations-view.tsx';
import { JobView } from '../views/jobs/job-view.tsx';
import { JobsView } from '../views/jobs/jobs-view.tsx';
import { ManifestView } from '../views/manifest/manifest-view.tsx';
import { NetworkView } from '../views/network/network-view.tsx';
import { OverviewView } from '../views/overview/overview-view.tsx';
import { PipelinesView } from '../views/pipelines/pipelines-view.tsx';
import { RunView } from '../views/run/run-view.tsx';
import { RunsView } from '../views/runs/runs-view.tsx';
import { SecretsView } from '../views/secrets/secrets-view.tsx';
import { TimelineView } from '../views/timeline/timeline-view.tsx';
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

function RunPage({ id }: { id: string }): ReactNode {
  return useParam('vs') === undefined ? <RunView id={id} /> : <CompareView id={id} />;
}

export const SECTIONS: readonly Section[] = [
  {
    path: '/',
    name: 'Overview',
    icon: LayoutDashboard,
    View: OverviewView,
  },
  {
    path: '/pipelines',
    name: 'Pipelines',
    icon: Workflow,
    View: PipelinesView,
  },
  {
    path: '/jobs',
    name: 'Jobs',
    icon: Repeat,
    View: JobsView,
    Detail: JobView,
  },
  {
    path: '/runs',
    name: 'Runs',
    icon: ListChecks,
    View: RunsView,
    Detail: RunPage,
  },
  {
    path: '/formations',
    name: 'Formations',
    icon: Network,
    View: FormationsView,
    Detail: FormationView,
  },
  {
    path: '/cells',
    name: 'Cells',
    icon: Box,
    View: CellsView,
    Detail: CellView,
  },
  {
    path: '/events',
    name: 'Events',
    icon: Activity,
    View: EventsView,
  },
  {
    path: '/timeline',
    name: 'Timeline',
    icon: ChartGantt,
    View: TimelineView,
  },
  {
    path: '/authority',
    name: 'Authority',
    icon: Users,
    View: AuthorityView,
  },
  {
    path: '/secrets',
    name: 'Secrets',
    icon: KeyRound,
    View: SecretsView,
  },
  {
    path: '/network',
    name: 'Network',
    icon: Globe,
    View: NetworkView,
  },
  {
    path: '/manifest',
    name: 'Manifest',
    icon: FileCheck,
    View: ManifestView,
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

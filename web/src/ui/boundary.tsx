import type { ReactNode } from 'react';
import { ErrorBoundary, type FallbackProps } from 'react-error-boundary';
import { Button } from './controls.tsx';
import { Empty } from './layout.tsx';

const Failed = ({ error }: FallbackProps): ReactNode => (
  <Empty tone="bad" title="This view failed">
    <p>The rest of the console still works.</p>
    <code>{String(error)}</code>
    <Button onClick={() => location.reload()}>Reload the page</Button>
  </Empty>
);

/** Keeps a part that throws from taking the page with it. A change of `resetKey` gives the part another try. */
export const Boundary = ({ resetKey, children }: { resetKey?: string; children: ReactNode }): ReactNode => (
  <ErrorBoundary FallbackComponent={Failed} resetKeys={[resetKey]}>
    {children}
  </ErrorBoundary>
);

import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import '../ui/tokens.css';
import '../ui/base.css';
import { followCode } from '../client/follow-code.ts';
import { followEngine } from '../client/follow-engine.ts';
import { queryClient } from '../client/query-client.ts';
import { preloadView } from './routes.tsx';
import { Shell } from './shell.tsx';

preloadView();
followCode();
void followEngine();

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <Shell />
    </QueryClientProvider>
  </StrictMode>,
);

import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import '../ui/tokens.css';
import '../ui/base.css';
import { followEngine } from '../client/follow-engine.ts';
import { followUpgrades } from '../client/follow-upgrades.ts';
import { queryClient } from '../client/query-client.ts';
import { resumeFromLastLoad } from './last-load.tsx';
import { keepPlaces } from './place.ts';
import { Shell } from './shell.tsx';
import { signIn } from './sign-in.ts';

resumeFromLastLoad();
keepPlaces();
void followEngine();
void signIn();
void followUpgrades();

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <Shell />
    </QueryClientProvider>
  </StrictMode>,
);

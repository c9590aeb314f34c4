import { engine } from '../client/engine.ts';
import { historyRequestOf } from '../client/history-request.ts';
import { zone } from '../ui/preferences.ts';
import { signIn } from './sign-in.ts';

// No style sheet is imported here: it would hold this script back until it had loaded.
// The worker starts and signs in while React and the views load.
void engine.visit(historyRequestOf(location.pathname + location.search, zone.get() === 'utc'));
void signIn();
void import('./mount.tsx');

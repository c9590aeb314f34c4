import '../ui/tokens.css';
import '../ui/base.css';
import { signIn } from './sign-in.ts';

// The worker starts and signs in while React and the views load.
void signIn();
void import('./mount.tsx');

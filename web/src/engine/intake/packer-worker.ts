import { serveAsHelper } from '../../lib/helper-worker.ts';
import { TASKS } from './tasks.ts';

serveAsHelper({ ...TASKS, isReady: () => true });

import { serveAsHelper } from '../../lib/helper-worker.ts';
import { TASKS } from './packing.ts';

serveAsHelper({ ...TASKS, isReady: () => true });

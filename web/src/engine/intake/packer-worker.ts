import { serveAsHelper } from '../../lib/helper-worker.ts';
import { PACKING } from './packing.ts';

serveAsHelper({ ...PACKING, isReady: () => true });

import { expose } from 'comlink';
import { PACKING } from './packing.ts';

expose({ ...PACKING, isReady: () => true });

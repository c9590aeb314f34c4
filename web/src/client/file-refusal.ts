import { atom } from 'nanostores';
import type { Refusal } from '../engine/files/report.ts';

/** Why the last file was refused, until that is dismissed. */
export const fileRefusal = atom<Refusal | undefined>(undefined);

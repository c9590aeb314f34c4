import type { Refusal } from '../engine/files/report.ts';
import { Observable } from '../ui/observable.ts';

/** Why the last file was refused, until that is dismissed. */
export const fileRefusal = new Observable<Refusal | undefined>(undefined);

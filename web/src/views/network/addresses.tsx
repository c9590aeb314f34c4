import type { ReactNode } from 'react';
import { listOf } from '../../cellos/words.ts';
import { shownText } from '../shared/shown-text.ts';

const SHOWN = 8;

export function Addresses({ of }: { of: readonly string[] }): ReactNode {
  return <code>{shownText(listOf(of, SHOWN))}</code>;
}

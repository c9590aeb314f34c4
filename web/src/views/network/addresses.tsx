import type { ReactNode } from 'react';
import { listOf } from '../../lib/words.ts';
import { shownText } from '../widgets/shown-text.tsx';

const SHOWN = 8;

export function Addresses({ of }: { of: readonly string[] }): ReactNode {
  return <code>{shownText(listOf(of, SHOWN))}</code>;
}

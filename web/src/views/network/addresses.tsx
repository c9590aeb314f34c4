import type { ReactNode } from 'react';
import { masked } from '../../cellos/masking.ts';
import { listOf } from '../../cellos/words.ts';
import { visible } from '../../ui/text.ts';

const SHOWN = 8;

export const shownText = (text: string): string => visible(masked(text));

export function Addresses({ of }: { of: readonly string[] }): ReactNode {
  return <code>{shownText(listOf(of, SHOWN))}</code>;
}

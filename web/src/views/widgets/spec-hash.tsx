import type { ReactNode } from 'react';
import { valued } from '../../engine/query/tree.ts';
import { visible } from '../../ui/text.ts';
import { To } from './links.tsx';

const SHOWN_DIGITS = 8;

/** The start of a spec file's SHA-256, which leads to the runs that were made from that file. */
export function SpecHash({ hash }: { hash: string }): ReactNode {
  const short = hash.replace(/^sha256:/, '').slice(0, SHOWN_DIGITS);
  return (
    <To path="/runs" params={{ q: valued('hash', hash) }} className="mono" title={visible(hash)}>
      {visible(short)}
    </To>
  );
}

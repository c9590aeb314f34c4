import type { ReactNode } from 'react';
import { type Cell, DOUBTS } from '../../cellos/cell.ts';
import { endWords } from '../../cellos/end-words.ts';
import { Tag } from '../../ui/controls.tsx';
import { shownText } from './shown-text.ts';

const MINGLED = 'It ran beside another run with the same id, so their events were told apart by inference';

type Judged = Cell & { isMingled?: boolean; isUnproven?: boolean };

/** Why a run's state is not simply what its events say, if it is not. */
export function doubtWords({ doubt, isMingled }: Judged): string {
  return [doubt && DOUBTS[doubt], isMingled && MINGLED].filter(Boolean).join('. ');
}

function InferredTag({ of }: { of: Judged }): ReactNode {
  const words = doubtWords(of);
  if (of.doubt === 'suspect') {
    return (
      <Tag tone="bad" title={`${words}.`}>
        suspect event
      </Tag>
    );
  }
  if (of.isUnproven) {
    return (
      <Tag tone="warn" title="Its result comes from a signed event that your keys could not verify.">
        not verified
      </Tag>
    );
  }
  return words !== '' && of.state !== 'unknown' && <Tag title={`${words}.`}>inferred</Tag>;
}

/** How a run ended, in a few words. */
export function Result({ of }: { of: Judged }): ReactNode {
  const words = shownText(endWords(of));
  return (
    <>
      <span className={of.cause ? 'clipped' : 'clipped muted'} title={doubtWords(of) || words}>
        {words}
      </span>{' '}
      <InferredTag of={of} />
    </>
  );
}

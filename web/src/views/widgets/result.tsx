import type { ReactNode } from 'react';
import { type Cell, DOUBTS } from '../../cellos/cell.ts';
import { endWords } from '../../cellos/end-words.ts';
import type { Run } from '../../cellos/runs/run.ts';
import { mayBeForged } from '../../cellos/runs/trust.ts';
import { useStatus } from '../../client/status.ts';
import type { Status } from '../../engine/status.ts';
import { Tag } from '../../ui/controls.tsx';
import { shownText } from './shown-text.ts';

const MINGLED = 'It ran beside another run with the same id, so their events were told apart by inference';
const SUSPECT = 'One of its events fails the signature check, or is not signed as the others are';

type Judged = Cell & Partial<Pick<Run, 'isMingled' | 'isUnproven' | 'signing' | 'verdicts'>>;

/** Why a run's state is not simply what its events say, if it is not. */
export function doubtWords({ doubt, isMingled }: Judged): string {
  return [doubt && DOUBTS[doubt], isMingled && MINGLED].filter(Boolean).join('. ');
}

/** Many fleets sign only some runs. An unsigned run is marked only where signatures are relied on. */
function reliesOnSignatures({ signatures, file, events }: Status): boolean {
  if (!file?.ofReport) return signatures?.isRequired === true;
  return signatures !== undefined || file.ofReport.unsigned < events;
}

function DoubtTag({ of }: { of: Judged }): ReactNode {
  const { signing, verdicts = 0 } = of;
  const mustBeSigned = useStatus(reliesOnSignatures);
  const words = doubtWords(of);
  if (of.doubt === 'suspect' || (signing && mayBeForged({ signing, verdicts }))) {
    return (
      <Tag tone="bad" title={`${of.doubt === 'suspect' ? words : SUSPECT}.`}>
        suspect event
      </Tag>
    );
  }
  if (signing === 'unsigned' && mustBeSigned) {
    return (
      <Tag tone="warn" title="None of its events is signed, so anyone could have written them.">
        unsigned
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

/** Stands in for `Result` where its width is needed. */
export const resultText = (of: Judged): string =>
  endWords(of) + (of.state !== 'unknown' && (doubtWords(of) || of.isUnproven) ? ' not verified' : '');

/** How a run ended, in a few words. */
export function Result({ of }: { of: Judged }): ReactNode {
  const words = shownText(endWords(of));
  return (
    <>
      <span className={of.cause ? 'clipped' : 'clipped muted'} title={doubtWords(of) || words}>
        {words}
      </span>{' '}
      <DoubtTag of={of} />
    </>
  );
}

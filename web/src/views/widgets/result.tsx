import type { ReactNode } from 'react';
import { type Cell, DOUBTS } from '../../cellos/cell.ts';
import { endWords } from '../../cellos/end-words.ts';
import type { Run } from '../../cellos/runs/run.ts';
import { mayBeForged } from '../../cellos/runs/trust.ts';
import { engineStatus, useStatus } from '../../client/status.ts';
import type { Status } from '../../engine/status.ts';
import { Tag, type Tone } from '../../ui/controls.tsx';
import { shownText } from './shown-text.tsx';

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

interface Doubt {
  text: string;
  tone?: Tone;
  title: string;
}

function doubtOf(of: Judged, mustBeSigned: boolean): Doubt | undefined {
  const { signing, verdicts = 0 } = of;
  const words = doubtWords(of);
  if (of.doubt === 'suspect' || (signing && mayBeForged({ signing, verdicts })))
    return { text: 'suspect event', tone: 'bad', title: `${of.doubt === 'suspect' ? words : SUSPECT}.` };
  if (signing === 'unsigned' && mustBeSigned)
    return {
      text: 'unsigned',
      tone: 'warn',
      title: 'None of its events is signed, so anyone could have written them.',
    };
  if (of.isUnproven)
    return {
      text: 'not verified',
      tone: 'warn',
      title: 'Its result comes from a signed event that your keys could not verify.',
    };
  return words !== '' && of.state !== 'unknown' ? { text: 'inferred', title: `${words}.` } : undefined;
}

/** What `Result` shows, for the width of its column. */
export function resultText(of: Judged): string {
  const doubt = doubtOf(of, reliesOnSignatures(engineStatus.get()));
  return doubt ? `${endWords(of)} (${doubt.text})` : endWords(of);
}

/** How a run ended, in a few words. */
export function Result({ of }: { of: Judged }): ReactNode {
  const words = shownText(endWords(of));
  const doubt = doubtOf(of, useStatus(reliesOnSignatures));
  return (
    <>
      <span className={of.cause ? 'clipped' : 'clipped muted'} title={doubtWords(of) || words}>
        {words}
      </span>{' '}
      {doubt && (
        <Tag tone={doubt.tone} title={doubt.title}>
          {doubt.text}
        </Tag>
      )}
    </>
  );
}

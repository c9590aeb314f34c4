import { FileText, History, LockKeyhole, type LucideIcon, Radio, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAt } from '../client/address.ts';
import { useWholeStatus } from '../client/status.ts';
import { isStillLoading, type Status } from '../engine/status.ts';
import { count, plural } from '../lib/words.ts';
import { Tag, type Tone } from '../ui/controls.tsx';
import { useIsMomentAwaited } from './travel.ts';

type Look = readonly [words: string, tone: Tone, icon: LucideIcon];

const LOOKS: Record<Status['connection'], Look> = {
  connecting: ['Connecting', 'quiet', RefreshCw],
  live: ['Live', 'good', Radio],
  reconnecting: ['Reconnecting', 'warn', RefreshCw],
  'signed-out': ['Signed out', 'bad', LockKeyhole],
  file: ['File', 'accent', FileText],
};

function lookOf({ connection, isCatchingUp }: Status, isPast: boolean): Look {
  if (isPast && (connection === 'live' || connection === 'file')) return ['Past', 'accent', History];
  return isCatchingUp && connection !== 'file' ? ['Catching up', 'warn', RefreshCw] : LOOKS[connection];
}

export function Indicator(): ReactNode {
  const status = useWholeStatus();
  const { connection, events, gapCount, unreadableFrames, behind } = status;
  const isBehind = behind > 0 && connection !== 'file';
  const at = useAt();
  const isLoaded = !isStillLoading(status) && !status.past?.fetching && status.historyId !== 0;
  const isAwaited = useIsMomentAwaited();
  const seq = isAwaited ? 0 : Math.min(status.seq, at ?? status.seq);
  const [words, tone, Icon] = lookOf(status, at !== undefined);
  return (
    <div
      className="badge"
      data-connection={connection}
      data-seq={seq}
      data-events={events + (status.past?.events ?? 0)}
      data-gaps={gapCount}
      data-verified={status.signatures && (status.signatures.counts.verified ?? 0)}
      data-history={isLoaded ? 'loaded' : 'loading'}
    >
      {unreadableFrames > 0 && connection !== 'file' && (
        <Tag tone="warn" title="Frames on the stream that were not events. They were skipped.">
          {plural(unreadableFrames, 'unreadable frame')}
        </Tag>
      )}
      {status.history?.loading && connection === 'live' && (
        <Tag title="Causes, findings and past states are partial until it has loaded.">loading history</Tag>
      )}
      {status.isListing && connection !== 'file' && (
        <Tag title="Only the cells of the loaded events are shown so far.">loading cells</Tag>
      )}
      <strong className="badge toned" data-tone={tone} role="status">
        <Icon />
        {words}
      </strong>
      {status.historyId !== 0 && !isAwaited && (
        <span className="muted">{isBehind ? `${count(status.unfilled || behind)} behind` : `#${seq}`}</span>
      )}
    </div>
  );
}

import { totalOf } from '../log/ranges.ts';
import { timeScaleOf } from '../log/time-scale.ts';
import type { ConsoleInfo } from './api.ts';
import type { FaultReport } from './fault.ts';
import type { Replica } from './replica.ts';
import type { ServerClock } from './server-clock.ts';
import type { State } from './states.ts';

export interface SessionStatus {
  connection: 'connecting' | 'live' | 'reconnecting' | 'signed-out';
  /** Connected, and fetching what was missed. */
  isCatchingUp: boolean;
  /** While catching up: by how many events. */
  behind: number;
  /** How many skipped events, older than the newest one shown, are still being fetched. */
  unfilled: number;
  /** The server's list of cells has yet to come, so only cells with loaded events are known. */
  isListing: boolean;
  /** How many milliseconds the server's clock is ahead of the browser's. This status's times are by the server's. */
  clockOffset: number;
  fault?: FaultReport;
  /** The broker refused the last request for events. The stream may still be live. */
  refusal?: FaultReport;
  /** When the state was last known to be current. Undefined while it is. */
  currentAt?: number;
  unreadableFrames: number;
  /** When the console last had to start over on a new history. */
  restartedAt?: number;
  info?: ConsoleInfo;
  serverVersion?: string;
}

export const NOT_STARTED: SessionStatus = {
  connection: 'connecting',
  isCatchingUp: false,
  behind: 0,
  unfilled: 0,
  isListing: false,
  clockOffset: 0,
  unreadableFrames: 0,
};

function connectionOf({ name, fault, hasBeenLive }: State): SessionStatus['connection'] {
  if (name === 'live') return 'live';
  if (fault?.kind === 'signed-out') return 'signed-out';
  return hasBeenLive || name === 'catchingUp' ? 'reconnecting' : 'connecting';
}

function currentAtOf({ name, currentAt }: State, replica: Replica, clock: ServerClock): number | undefined {
  if (name === 'live' || currentAt === undefined) return undefined;
  if (currentAt !== 'newest event') return currentAt + clock.offset;
  const { to } = timeScaleOf(replica.store.log, clock.now());
  return Number.isFinite(to) ? to : undefined;
}

export function statusOf(state: State, replica: Replica | undefined, clock: ServerClock): SessionStatus {
  const status = {
    ...NOT_STARTED,
    connection: connectionOf(state),
    fault: state.fault,
    clockOffset: clock.offset,
  };
  if (!replica) return status;
  const isCatchingUp = state.name === 'catchingUp';
  return {
    ...status,
    isCatchingUp,
    behind: isCatchingUp ? Math.max(state.socket.end, replica.store.cursor) - replica.settledSeq : 0,
    unfilled: totalOf(replica.jumps.missing),
    isListing: replica.snapshots.isListing,
    currentAt: currentAtOf(state, replica, clock),
  };
}

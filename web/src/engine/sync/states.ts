import type { FaultReport } from './fault.ts';

/** What the machine remembers from one socket to the next. */
export interface Memory {
  /** Why the page is not live. It stays until a socket is followed again. */
  fault?: FaultReport;
  /** Requests that have failed in a row. */
  failures: number;
  /** The last socket was never verified. A socket costs a consumer, so a probe must succeed before the next. */
  isSuspect?: boolean;
  /** The last socket was replaced before its first event, so the next may take as long as `--timeout`. */
  wasMute?: boolean;
  /** It tells the next socket whether the stream was busy. */
  lastSocket?: Socket;
  hasBeenLive?: boolean;
  /** When the state was last known to be current. While catching up, that is the time of the newest event. */
  currentAt?: number | 'newest event';
  /** When the last check-in began. */
  checkedInAt: number;
}

/** What is known of an open socket, and of the stream behind it. */
export interface Socket {
  /** The `seq` that it follows from, and the highest that it has delivered. */
  since: number;
  position: number;
  /** No event was loaded when the socket opened, so two streams cannot get mixed. */
  isFirst: boolean;
  openedAt: number;
  /** When its last frame or heartbeat came, and its last new event. */
  heardAt: number;
  deliveredAt: number;
  /** When the stream became busy, and until when a pause in its events is suspicious. */
  busySince: number;
  busyUntil: number;
  /** The newest event that a probe has found. The socket must deliver it too, or it has stalled. */
  owed: number;
  /** The stream's last `seq`, and the last one that turned out to lead only to messages that are not JSON. */
  end: number;
  unservedEnd?: number;
  /** The probe or poll that is under way, with the socket's position when it was asked. */
  question?: { position: number };
  answeredAt: number;
  lastPoll: { at: number; cursor: number; bursts: number };
}

export type Unconnected = Skipping | (Memory & { name: 'waiting' | 'checkingIn' | 'opening' | 'stopped' });
type Skipping = Memory & { name: 'skipping'; end: number };
export type Connected = Memory & { name: 'verifying' | 'catchingUp' | 'live' | 'doubting'; socket: Socket };
export type State = Unconnected | Connected;

export type StreamEvent =
  /** The library's wait between tries is over. */
  | { type: 'due' }
  | { type: 'checkedIn' | 'opened' | 'heard' | 'tick' }
  | { type: 'closed'; code: number; reason: string }
  /** `differs` if the socket repeated a `seq` with another event. */
  | { type: 'delivered'; seq: number; differs: boolean }
  /** A probe found the same stream. `newest` is the last new event on its page. */
  | { type: 'probed'; newest: number | undefined; end: number }
  | { type: 'polled'; end: number | undefined }
  /** A request of the machine's has failed, or is still being waited for. */
  | { type: 'failed' | 'slow'; fault: FaultReport }
  /** In order: the store changed; the tab came to the front; the network or the cookie is new. */
  | { type: 'changed' | 'woke' | 'renewed' }
  /** `replaced`: the server has another stream. `outgrown`: the same stream must be loaded afresh. */
  | { type: 'replaced' | 'outgrown' }
  | { type: 'stopped' };

export type Effect =
  /** Wait `afterMs`, close hung connections, read the snapshots, probe, and wait for the allowance of sockets. */
  | { do: 'checkIn'; afterMs: number; hasHung: boolean; probes: boolean; isPaced: boolean }
  /** Fetch the stream's last page, and leave what lies between to the loader. */
  | { do: 'skipToEnd'; end: number }
  /** `drop` lets the library back off before the next try, `restart` tries again at once, and `close` is final. */
  | { do: 'open' | 'drop' | 'restart' | 'close' }
  /** Keep the socket's frames out of the store, or let them in. */
  | { do: 'hold' | 'release' }
  /** A probe asks for the page that begins with our newest event. A poll asks only where the stream ends. */
  | { do: 'probe' | 'poll' }
  /** Read the snapshots again, to see that they were of this stream. */
  | { do: 'recheck' }
  /** Reads of history keep their place while they are paused. */
  | { do: 'pauseHistory' | 'resumeHistory' }
  /** Throw the loaded events away. `forget` also tells the user, and hides what the server still lists of them. */
  | { do: 'discard' | 'forget' };

/** What the machine may read besides its state. */
export interface Facts {
  now: number;
  /** The newest `seq` in the store. */
  cursor: number;
  isEmpty: boolean;
  /** Events that the socket jumped over are being fetched, or the snapshots are being read again after a gap. */
  isMending: boolean;
  pageEvents: number;
  /** The proxy's `--timeout`. */
  timeoutMs: number;
}

export type Transition = [State, ...Effect[]];

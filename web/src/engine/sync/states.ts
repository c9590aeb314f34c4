import type { FaultReport } from './fault.ts';

/** What the machine remembers from one socket to the next. */
export interface Memory {
  /** Why the page is not live. It stays until a socket is followed again. */
  fault?: FaultReport;
  /** Requests that have failed in a row. While the broker is full, more of them mean a longer wait to try again. */
  failures: number;
  /**
   * A probe must succeed before the next socket is opened, since a socket costs a consumer. Set when a socket is
   * lost to a fault of the broker, or is lost while the state is neither `live` nor `catchingUp`.
   */
  isSuspect?: boolean;
  /** The last socket that stalled had delivered no event, so a new one gets as long as `--timeout` for its first. */
  wasMute?: boolean;
  /** The previous socket. The next one inherits its record of whether the stream was busy. */
  lastSocket?: Socket;
  hasBeenLive?: boolean;
  /** When the state was last known to be current. `'newest event'` stands for the time of the newest loaded event. */
  currentAt?: number | 'newest event';
  /** When the last check-in began. A socket that opens much later may have reached a restarted server. */
  checkedInAt: number;
}

/** What is known of an open socket, and of the stream behind it. */
export interface Socket {
  /** The `seq` after which the socket was asked to start. */
  since: number;
  /** The highest `seq` that the socket has delivered, or `since`. */
  position: number;
  /** No event was loaded when the socket opened, so two streams cannot get mixed. */
  isFirst: boolean;
  openedAt: number;
  /** When the last frame or heartbeat came. `deliveredAt` is when the last new event did. */
  heardAt: number;
  deliveredAt: number;
  /** Since when events have come with no pause of `MS.busyPause`. Until `busyUntil`, such a pause starts a probe. */
  busySince: number;
  busyUntil: number;
  /** The newest event that a probe has found. The socket must deliver it too, or it has stalled. */
  owed: number;
  /** The stream's last `seq`, as far as is known. */
  end: number;
  /** An `end` up to which a probe found no new event, as when the messages are not JSON. Polls ignore this end. */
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
  /** The wait of `reconnecting-websocket` between tries is over. */
  | { type: 'due' }
  | { type: 'checkedIn' | 'opened' | 'heard' | 'tick' }
  | { type: 'closed'; code: number; reason: string }
  /** `differs`: the socket repeated a `seq` that did not match a loaded event, so the stream must be probed. */
  | { type: 'delivered'; seq: number; differs: boolean }
  /** A probe found the same stream. `newest` is the last new event on its page. */
  | { type: 'probed'; newest: number | undefined; end: number }
  | { type: 'polled'; end: number | undefined }
  /** `failed`: a request or handshake of the machine's has failed. `slow`: any request still awaits the server. */
  | { type: 'failed' | 'slow'; fault: FaultReport }
  /** `changed`: the replica changed. `woke`: the tab or the computer woke. `renewed`: the network or cookie is new. */
  | { type: 'changed' | 'woke' | 'renewed' }
  /** `replaced`: the server has another stream. `outgrown`: load the same one afresh, to get evicted events back. */
  | { type: 'replaced' | 'outgrown' }
  | { type: 'stopped' };

export type Effect =
  /** Read the snapshots. `hasHung` first drops dead connections, `probes` adds a probe, and `isPaced` a rate limit. */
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
  /** Discard the replica. `forget` also tells the user, and notes its cells and formations in `ReplacedStreamIds`. */
  | { do: 'discard' | 'forget' };

/** What the machine may read besides its state. */
export interface Facts {
  now: number;
  /** See `Store.cursor`. 0 while there is no store. */
  cursor: number;
  isEmpty: boolean;
  /** Skipped events are being fetched, or the snapshots read again after a gap. Either keeps the page from `live`. */
  isMending: boolean;
  pageEvents: number;
  /** The proxy's `--timeout`. */
  timeoutMs: number;
}

export type Transition = [State, ...Effect[]];

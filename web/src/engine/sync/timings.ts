/** Every wait and deadline of following the stream and reading its history, in milliseconds. */
export const MS = {
  /** Between the machine's ticks. They fall on round times, so that tabs ask together and the proxy asks once. */
  tick: 500,
  /** The proxy sends a heartbeat every 3 s, so a socket that is silent for this long is dead. */
  socketSilence: 12_000,
  /** Between polls for the stream's end, which each cost a consumer. It bounds how long "Live" can be wrongly shown. */
  poll: 16_000,
  /** Between polls during a burst, when a socket is likeliest to fall behind. The last interval repeats. */
  burstPolls: [2000, 2000, 4000, 4000, 8000],
  /** No poll follows a reply sooner than this, and a socket that is behind may pause this long before a probe. */
  betweenQuestions: 1000,
  /** A busy stream is always a little ahead of its socket, which has this long to reach the end that a poll found. */
  lagGrace: 1500,
  /** A socket that brings nothing for this long, while the server has more, is replaced. */
  delivery: 2500,
  /** A stream is busy once events have come for this long, with no pause as long as `busyPause`. */
  busyAfter: 1000,
  /** A busy stream that pauses this long is probed. With `probeAnswer` and a tick, it is the 5 s of docs/faults.md. */
  busyPause: 2500,
  /** A busy stream that falls silent is probed for up to this long, as a leader election stalls publishers too. */
  busyMemory: 10_000,
  /** A server that has lost its broker says so within this, so the machine may move on without a slower reply. */
  probeAnswer: 2000,
  /** A 503 sooner than this means a full broker. For a lost broker, the server waits 1.5 s before the same error. */
  brokerTimeout: 1400,
  /** A server that started without a broker closes a new socket well within this. */
  refusal: 1000,
  /** No server restarts faster, since it waits this long for the end of its stream before it listens. */
  quickestRestart: 250,

  /** The first and longest waits between tries to connect. A try that finds no server costs the broker nothing. */
  reconnect: { first: 250, longest: 3000 },
  /** The first and longest waits after a failed request. They double, as a full broker needs minutes to recover. */
  retry: { first: 700, longest: 15_000 },
  /** After this much silence on a request, the proxy is asked whether it is still there. */
  requestSilence: 6000,
  /** The proxy answers a ping without asking the server, so a longer silence means a hung connection. */
  proxyAnswer: 2000,
  /** The default of `--timeout`, until the proxy has told its own. */
  usualTimeout: 20_000,

  /** The first rows wait this long for a short list of cells, so that they are not drawn without it and then again. */
  listGrace: 150,
  /** A list that may hold a million cells is asked for this late, since reading it would slow the first rows. */
  listDelay: 400,
  /** Between reloads of the snapshots, so that many new formations share one. */
  betweenReloads: 250,
  /** `Backfill` waits this long before each read, to leave the processor to the first rows or to an old moment. */
  firstRows: 200,
  /** A search waits this long, so that a filter that is still being typed starts none. */
  typing: 400,
  /** An address that is left sooner than this was only skipped past. See `Allowance.noteVisit`. */
  flick: 2000,
  /** How long the server's oldest event is trusted. It changes slowly, as events expire. */
  oldestFresh: 10_000,
  /** While history or a file is added, the stream and the page's questions get a turn this often. */
  longestTurn: 30,
  /** A burst on the live socket is over if it takes longer than this to fill a block. */
  burstEnd: 40,
} as const;

/** Rate limits on a tab's requests that cost the broker a consumer: `burst` at once, then one every `intervalMs`. */
export const PACES = {
  /** For a socket that keeps closing although the server is running. */
  sockets: { burst: 12, intervalMs: 15_000 },
  /** Each message that is not JSON makes the live socket jump. When they keep coming, many share one request. */
  jumps: { burst: 10, intervalMs: 15_000 },
  /** At most 300 requests for history in five minutes, however the page is driven. */
  history: { burst: 100, intervalMs: 1500 },
} as const;

export const backoff = (failures: number): number =>
  Math.min(MS.retry.longest, MS.retry.first * 2 ** (failures - 1));

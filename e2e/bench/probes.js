// Runs in the page before its own scripts. Times are epoch milliseconds, comparable with the server's.
const now = () => performance.timeOrigin + performance.now();

/** A message posted from an animation frame is handled once that frame has been painted. */
const painted = () =>
  new Promise((resolve) =>
    requestAnimationFrame(() => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(now());
      port2.postMessage(0);
    }),
  );

// Watching every attribute would slow the page that is being measured.
const WATCHED = [
  'aria-rowcount',
  'data-matches',
  'data-connection',
  'data-seq',
  'data-events',
  'data-history',
  'data-verified',
];

function observe(callback) {
  const observer = new MutationObserver(callback);
  observer.observe(document, { subtree: true, childList: true, attributeFilter: WATCHED });
  return observer;
}

/** When the page was first painted with the condition true. */
const paintedWhen = (condition) =>
  new Promise((resolve) => {
    const check = () => {
      if (!condition()) return;
      observer.disconnect();
      resolve(painted());
    };
    const observer = observe(check);
    check();
  });

const rowCount = () => document.querySelector('[role=grid]')?.getAttribute('aria-rowcount');
const matches = () => document.querySelector('[data-matches]')?.dataset.matches;

window.probes = {
  shown: (selector) => paintedWhen(() => document.querySelector(selector)),

  firstRows: paintedWhen(() => document.querySelector('.table-entry')).then(
    (at) => at - performance.timeOrigin,
  ),

  /** When the event list was first painted with this event in it. */
  eventShown: (seq) =>
    paintedWhen(() =>
      [...document.querySelectorAll('.table-entry > :last-child')].some(
        ({ textContent }) => Number(textContent) === seq,
      ),
    ),

  /** How long until an address shows new rows, and until it shows a new, final count. */
  async go(address, hasCount) {
    const before = [rowCount(), matches()];
    const startedAt = now();
    history.pushState(null, '', address);
    const [rows, count] = await Promise.all([
      paintedWhen(() => rowCount() !== before[0] && (rowCount() !== '1' || matches() === '0')),
      hasCount && paintedWhen(() => matches() !== undefined && matches() !== before[1]),
    ]);
    return { rows: rows - startedAt, count: count - startedAt };
  },

  /** How long until an address shows other rows than before. */
  async goToNewRows(address, selector) {
    const text = () => [...document.querySelectorAll(selector)].map((row) => row.textContent).join();
    const before = text();
    const startedAt = now();
    history.pushState(null, '', address);
    return (await paintedWhen(() => text() !== before)) - startedAt;
  },

  /** Notes each paint of the event list, with the newest seq in it. */
  recordPaints() {
    window.paints = [];
    let last;
    observe(async () => {
      const seq = Number(document.querySelector('.table-entry > :last-child')?.textContent);
      if (seq === last) return;
      last = seq;
      window.paints.push({ seq, at: await painted() });
    });
  },

  /** Notes when each number of held events is first shown. */
  recordProgress() {
    const steps = [];
    window.progress = steps;
    observe(() => {
      const events = Number(document.querySelector('[data-events]')?.dataset.events);
      if (events > (steps.at(-1)?.events ?? 0)) steps.push({ events, at: now() });
    });
  },

  recordLongTasks() {
    const durations = [];
    window.longTasks = durations;
    new PerformanceObserver((list) =>
      durations.push(...list.getEntries().map(({ duration }) => duration)),
    ).observe({
      type: 'longtask',
    });
  },

  /** The page that the burst is compared with: it only parses one frame per event. */
  parseFrames: (since, lastSeq) =>
    new Promise((resolve) => {
      const socket = new WebSocket(`ws://${location.host}/ws/events?since=${since}`);
      socket.onmessage = ({ data }) => JSON.parse(data).seq === lastSeq && resolve(now());
    }),
};

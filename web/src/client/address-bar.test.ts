import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { AddressBar, LONGEST_DELAY_MS } from './address-bar.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function open(first = '/events') {
  const entries = [first];
  let current = 0;
  let writes = 0;
  const browser = Object.assign(new EventTarget(), {
    history: {
      pushState(_state, _title, address) {
        writes++;
        entries.splice(++current, entries.length, address);
      },
      replaceState(_state, _title, address) {
        writes++;
        entries[current] = address;
      },
    },
  });
  Object.defineProperty(browser, 'location', { get: () => new URL(entries[current], 'http://localhost') });
  const bar = new AddressBar(browser);
  const heard = [];
  bar.listen(() => heard.push(bar.get()));
  const send = (type) => browser.dispatchEvent(new Event(type));
  const back = () => {
    current--;
    send('popstate');
  };
  return { bar, browser, entries, heard, send, back, writes: () => writes };
}

test('Back returns past a replaced address, and only then is it a return', () => {
  const { bar, back, heard } = open();
  bar.push('/runs');
  bar.replace('/runs?q=a');
  expect(bar.isReturn).toBe(false);
  back();
  expect([heard, bar.isReturn]).toEqual([['/runs', '/runs?q=a', '/events'], true]);
  bar.push('/cells');
  expect(bar.isReturn).toBe(false);
});

test.each([
  ['keydown', 'keyup'],
  ['pointerdown', 'pointerup'],
  ['pointerdown', 'pointercancel'],
  ['keydown', 'blur'],
])('from %s to %s the page follows 500 steps, and the browser hears of one', (press, release) => {
  const { bar, entries, heard, send, writes } = open();
  send(press);
  for (let at = 1; at <= 500; at++) bar.replace(`/events?at=${at}`);
  expect([heard.length, bar.get(), writes()]).toEqual([500, '/events?at=500', 0]);
  send(release);
  vi.runAllTimers();
  expect([entries, writes()]).toEqual([['/events?at=500'], 1]);
});

test('a release that never comes is not waited for', () => {
  const { bar, entries, send } = open();
  send('pointerdown');
  bar.replace('/events?at=1');
  vi.advanceTimersByTime(LONGEST_DELAY_MS);
  expect(entries).toEqual(['/events?at=1']);
});

test('a new page during a press leaves what was last shown behind it', () => {
  const { bar, entries, send } = open();
  send('keydown');
  bar.replace('/events?at=7');
  bar.push('/cells');
  send('keyup');
  expect(entries).toEqual(['/events?at=7', '/cells']);
});

test('Back during a press is not written over at the release', () => {
  const { bar, entries, send, back } = open();
  bar.push('/runs');
  send('keydown');
  bar.replace('/runs?at=7');
  back();
  send('keyup');
  vi.runAllTimers();
  expect([bar.get(), entries]).toEqual(['/events', ['/events', '/runs']]);
});

test('a script that calls the browser itself is followed', () => {
  const { browser, heard } = open();
  browser.history.pushState(null, '', '/cells?q=a');
  browser.history.replaceState(null, '', '/cells#top');
  expect(heard).toEqual(['/cells?q=a', '/cells']);
});

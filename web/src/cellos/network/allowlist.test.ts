import { expect, test } from 'vitest';
import { Allowlist } from './allowlist.ts';

test.each([
  ['10.0.0.1', '10.0.0.1', true],
  [' 10.0.0.9/8', '10.200.0.1', true],
  ['10.0.0.0/8', '11.0.0.1', false],
  ['010.0.0.0/8', '10.0.0.1', true],
  ['2001:DB8::/32', '2001:db8::12', true],
  ['::ffff:10.0.0.1', '::ffff:a00:1', true],
  ['::10.0.0.1', '::ffff:10.0.0.1', false],
  ['10.0.0.0/8', '::ffff:10.0.0.1', false],
  ['::/0', '10.0.0.1', false],
  ['0.0.0.0/0', '10.1', false],
])('h:%s allows %s: %s', (entry, address, isAllowed) => {
  const allowlist = new Allowlist([`h:${entry}`]);
  expect(allowlist.ignored).toEqual([]);
  expect(allowlist.allows('h', address)).toBe(isAllowed);
});

test('what Rust would not parse is ignored, and still switches the list on', () => {
  const bad =
    '010.0.0.1 0x7f.0.0.1 127.1 2130706433 1.2.3.256 fe80::1%eth0 1::2::3 :1:2:3:4:5:6:7 1:2:3:4::5:6:7:8';
  const entries = [...bad.split(' '), '10.0.0.0/33', '10.0.0.0/008', '::/129', ''].map(
    (entry) => `h:${entry}`,
  );
  const allowlist = new Allowlist([...entries, '10.0.0.1']);
  expect(allowlist.ignored).toEqual([...entries, '10.0.0.1']);
  expect(allowlist.allows('h', '10.0.0.1')).toBe(false);
});

test('a hostname is matched exactly, and one with no entry is allowed nothing', () => {
  expect(new Allowlist(['H:10.0.0.1']).allows('h', '10.0.0.1')).toBe(false);
  expect(new Allowlist([]).allows('h', 'anything')).toBe(true);
});

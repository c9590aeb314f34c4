import { Markup } from './markup.ts';

/** A report loads nothing, so it has the system's fonts and its own few rules. */
export const STYLE = new Markup(`
:root { color-scheme: light dark; --muted: light-dark(#5f616b, #9b9eab); --line: light-dark(#dcdde3, #34363e);
  --good: light-dark(#16734a, #52c790); --warn: light-dark(#8f5400, #f0b849); --bad: light-dark(#c0262c, #ff8085); }
body { max-width: 60rem; margin: 0 auto; padding: 2rem 1rem; font: 14px/1.5 system-ui, sans-serif;
  font-variant-numeric: tabular-nums; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.6rem; line-height: 1.25; }
h2 { margin: 2.25rem 0 .75rem; padding-bottom: .25rem; border-bottom: 1px solid var(--line); font-size: 1.2rem; }
h3 { margin: 1.5rem 0 .5rem; font-size: 1rem; }
h2, h3 { break-after: avoid; }
p { margin: .25rem 0; }
a { color: inherit; text-decoration-color: var(--muted); }
code, pre { font: .85em/1.45 ui-monospace, monospace; }
pre { margin: 0 0 .75rem; font-size: .75em; white-space: pre-wrap; word-break: break-all; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .25rem 1rem .25rem 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
th, .muted { color: var(--muted); font-weight: 400; }
th, .short { overflow-wrap: normal; }
th[scope=row] { width: 6rem; }
tr, .event { break-inside: avoid; }
td p { margin: 0; padding-left: 1.4em; text-indent: -1.4em; }
td b[role] { display: inline-block; width: 1.4em; text-indent: 0; }
.good { color: var(--good); } .warn { color: var(--warn); } .bad { color: var(--bad); } .quiet { color: var(--muted); }
:target { outline: 2px solid var(--line); outline-offset: 4px; }
@media (width >= 40rem) { .short { width: 1%; white-space: nowrap; } .command { white-space: nowrap; } }
@media screen and (width < 40rem) { .list tr > :nth-child(2) { display: none; } th, td { padding-right: .5rem; } }
@page { margin: 16mm; }
@media print { :root { color-scheme: light; } body { max-width: none; padding: 0; font-size: 9.5pt; }
  a { text-decoration: none; } .exact { break-before: page; } }
`);

import { expect, test } from 'vitest';
import { openTexts } from '../testing/files.ts';

const EVENTS = ['started', 'destroyed'].map(
  (step, at) =>
    `{"specversion":"1.0","id":"${at}","source":"s","type":"dev.cellos.events.cell.lifecycle.v1.${step}","time":"2026-12-01T08:00:0${at}Z","data":{"cellId":"é b","n":18446744073709551615}}`,
);
const TIME = '2026-12-01T08:00:09.123456789Z';
const json = JSON.stringify;
const indented = (value: unknown) => json(value, null, 2);
const each = (wrap: (event: string) => string) => EVENTS.map(wrap).join('\n');
const halves = (event: string) => [
  event.slice(0, event.indexOf(' ') + 1),
  event.slice(event.indexOf(' ') + 1),
];
const docker = (log: string) => json({ log, stream: 'stdout', time: TIME });
const labelsOf = (event: string) => ({ ...JSON.parse(event), data: undefined });
const messages = EVENTS.map((message) => ({ timestamp: 1, message }));

test.each([
  ['Docker', each((event) => docker(`${event}\n`))],
  ['Docker, in pieces', each((event) => halves(`${event}\n`).map(docker).join('\n'))],
  ['docker compose', each((event) => `\x1b[36msupervisor-1  |\x1b[0m ${event}`)],
  ['CRI', each((event) => `${TIME} stdout F ${event}`)],
  [
    'CRI, in pieces',
    each((event) =>
      halves(event)
        .map((half, at) => `${TIME} stdout ${'PF'[at]} ${half}`)
        .join('\n'),
    ),
  ],
  ['kubectl logs', each((event) => `[pod/a/b] ${TIME} ${event}`)],
  ['journald', each((MESSAGE) => json({ _PID: '7', MESSAGE }))],
  ['journald, indented', each((MESSAGE) => json({ _PID: '7', MESSAGE }, null, '\t'))],
  ['journald, as bytes', each((event) => json({ MESSAGE: [...Buffer.from(`\x1b[0m${event}`)] }))],
  ['a JSON text sequence', each((event) => `\x1e${event}`)],
  ['syslog', each((event) => `${TIME} host.example.com cellos[7]: ${event}`)],
  ['Fluent Bit', each((log) => json({ date: 1.5, log, kubernetes: { pod_name: 'a' } }))],
  ['Fluent Bit, with no line breaks in Docker’s layout', each(docker)],
  ['Fluent Bit’s file output', each((event) => `cellos.log: [1.5, ${event}]`)],
  ['Fluentd', each((event) => `${TIME}\tkube.var.log\t${event}`)],
  ['Vector', each((message) => json({ message, source_type: 'file', timestamp: TIME }))],
  ['Filebeat', each((message) => json({ type: 'log', message, event: { original: message } }))],
  ['logcli', each((line) => json({ labels: labelsOf(line), line, timestamp: TIME }))],
  ['logcli’s text', each((line) => `${TIME} {app="cellos"} ${line}`)],
  [
    'Loki, newest first',
    indented({
      data: { result: [{ stream: { app: 'a' }, values: EVENTS.toReversed().map((line) => ['1', line]) }] },
    }),
  ],
  ['CloudWatch', indented({ events: messages, searchedLogStreams: [{ a: 1 }], nextToken: 'x'.repeat(900) })],
  ['a CloudWatch subscription', messages.map((one) => json({ owner: '1', logEvents: [one] })).join('')],
  ['Logs Insights', indented({ results: EVENTS.map((value) => [{ field: '@message', value }]) })],
  ['a CSV export', each((event) => `${TIME},"${event.replaceAll('"', '""')}"`)],
  [
    'Elasticsearch',
    `{"took":1,"hits":{"hits":[${EVENTS.map((event) => `{"_id":"1","_source":${event}}`)}]}}`,
  ],
  ['Splunk', each((event) => `{"time":1,"event":${event}}`)],
  [
    'Google Cloud Logging',
    `[${EVENTS.map((event) => `{"resource":{"type":"k8s"},"jsonPayload":${event}}`)}]`,
  ],
  ['Docker inside Vector', each((event) => json({ message: docker(`${event}\n`) }))],
  ['strings of JSON', indented(EVENTS)],
  ['two events on a line', `${EVENTS.join('')}\n\n`],
])('%s gives each event to the letter', async (_, text) => {
  const { texts, report } = await openTexts(text);
  expect(report.badLines).toEqual([]);
  expect(texts).toEqual(EVENTS);
});

test('other lines of a log are counted, and an event after a cut-off one is kept', async () => {
  const lines = [
    docker('starting\n'),
    json({ type: 'log', message: 'hello' }),
    EVENTS[0].slice(0, 70) + EVENTS[1],
  ];
  const { texts, report } = await openTexts(lines.join('\n'));
  expect(texts).toEqual([EVENTS[1]]);
  expect(report.badLines.map(({ reason }) => reason)).toEqual([
    'not valid JSON',
    'not an event',
    'partly cut off',
  ]);
});

test('indented JSON opens below the command that printed it', async () => {
  const { texts, report } = await openTexts(
    `$ cat saved | jq -s .\n[\n  ${EVENTS.join(',\n  ')}\n]\n$ exit now`,
  );
  expect([texts, report.badLines.map(({ line }) => line)]).toEqual([EVENTS, [1, 6]]);
});

test('a part of a cut-off line is not taken for an event', async () => {
  const { texts, report } = await openTexts(
    `{"seq":1,"event":${EVENTS[0]}}\n{"seq":2,"event":${EVENTS[1]},"x`,
  );
  expect([texts, report.badLines]).toEqual([[EVENTS[0]], [{ line: 2, reason: 'cut off' }]]);
});

test('what cellctl prints opens, with nothing made up', async () => {
  const lines = [
    `${TIME}  dev.cellos.a.v1  -  {"cellId":"a  b"}`,
    `${TIME}  com.example.b  my subject  {"n":1.0}`,
    '-  io.cellos.formation.v1.created  f-1',
    `${TIME}\tdev.cellos.a.v1 - {}`,
    `${TIME}  dev.cellos.a.v1  -  {"cellId":"cu`,
  ];
  const { texts, report } = await openTexts(lines.join('\r\n'));
  expect(texts).toEqual([
    `{"type":"dev.cellos.a.v1","time":"${TIME}","data":{"cellId":"a  b"}}`,
    `{"type":"com.example.b","time":"${TIME}","subject":"my subject","data":{"n":1.0}}`,
    '{"type":"io.cellos.formation.v1.created","subject":"f-1"}',
    `{"type":"dev.cellos.a.v1","time":"${TIME}","data":{}}`,
  ]);
  expect(report.badLines).toEqual([{ line: 5, reason: 'cut off' }]);
});

test('the seq of an audit row is its chain’s, not the stream’s', async () => {
  const rows = EVENTS.map(
    (body, at) => `{"seq":${at * 5},"event":"t","schema":"axiom.audit.v1","body":${body}}`,
  );
  const { texts, seqs } = await openTexts(rows.toReversed().join('\n'));
  expect([texts, seqs]).toEqual([rows, [1, 2]]);
});

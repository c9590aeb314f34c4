// A closed pipe or terminal (`cellctl-webui | head -1`) must not take the console down with it.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

/** Standard output holds only what a script may want to read. */
export function say(line: string): void {
  process.stdout.write(`${line}\n`);
}

export function note(line: string): void {
  process.stderr.write(`${line}\n`);
}

export function warn(line: string): void {
  note(`warning: ${line}`);
}

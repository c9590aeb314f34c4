/** The server's names for its refusals, and `cellctl` for a file that never reaches the server. */
type ProblemKind =
  | 'cellctl'
  | 'payload-too-large'
  | 'bad-request'
  | 'no-coordinator'
  | 'duplicate-member-id'
  | 'authority-not-narrowing'
  | 'cycle';

export type Path = readonly (string | number)[];

export interface Problem {
  kind: ProblemKind;
  message: string;
  cure: string;
  line?: number;
  /** The indexes of the members at fault. */
  members?: number[];
}

/** A problem whose line is still to be looked up. */
export interface Finding extends Omit<Problem, 'line'> {
  path: Path;
}

/** Thrown for a document that cellctl cannot parse. */
export class Unreadable extends Error {
  readonly problem: Problem;

  constructor(message: string, cure: string, line: number) {
    super(message);
    this.problem = { kind: 'cellctl', message, cure, line };
  }
}

export interface BadLine {
  /** Only where several files were opened. */
  file?: string;
  line: number;
  reason: string;
}

export const NOT_UTF8 = 'not UTF-8; save the file as UTF-8';

export interface Refusal {
  name: string;
  reason: string;
}

/** What the operator must know about how the files were read. */
export interface OpenedFile {
  name: string;
  /** The first bad lines only. `badLineCount` is the total. */
  badLines: BadLine[];
  badLineCount: number;
  /** Files that gave no events, while others did. */
  skippedFiles: Refusal[];
  /** Some events had no `seq`, and were numbered in order of time. */
  isNumberedHere: boolean;
  /** Some event's `seq` is not the one that its file gave it. */
  isRenumbered: boolean;
  /** How many events were left out because another of the files has them too. */
  overlap: number;
  /** Present if some of the files were reports. */
  ofReport?: {
    /** How many events the reports were saved with, and no longer have. */
    lost: number;
    /** How many events have no signature, so that an edit to them cannot be detected. */
    unsigned: number;
  };
}

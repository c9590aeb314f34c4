export const TOPICS = ['Spec', 'Command', 'Secrets', 'Egress', 'DNS answers', 'Exports'] as const;
export type Topic = (typeof TOPICS)[number];

/** One property of a run that a comparison shows, such as its command line. */
export interface Trait {
  /** Sorted, and not masked. */
  values: string[];
  /** No value can be missing, so an empty list means "none" and not "not seen". */
  isWhole: boolean;
  isRedacted?: boolean;
  /** The field's name marks it as personal or as a credential, so each value is masked entirely. */
  isPrivate?: boolean;
  /** The first event that gives a value. */
  seq?: number;
}

/** Traits that are read from the same events, such as one for each host. */
export interface TraitGroup {
  topic: Topic;
  byName: Map<string, Trait>;
  /** The trait for a name that is not in `byName`. Undefined if such a name is not compared. */
  otherwise: Trait | undefined;
}

/** All traits of one run. Two runs' groups are paired by index, so every run must have the same ones, in one order. */
export type Traits = TraitGroup[];

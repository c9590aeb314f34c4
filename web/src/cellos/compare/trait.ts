export const TOPICS = ['Spec', 'Command', 'Secrets', 'Egress', 'DNS answers', 'Exports'] as const;
export type Topic = (typeof TOPICS)[number];

/** One thing about a run that can be set beside another's. */
export interface Trait {
  /** Sorted, and not masked. */
  values: string[];
  /** No value can be missing, so an empty list means "none" and not "not seen". */
  isWhole: boolean;
  isRedacted?: boolean;
  /** The name of its field says that it is personal, or a credential. */
  isPrivate?: boolean;
  /** The first event that tells of it. */
  seq?: number;
}

/** Traits that are read from the same events, such as one for each host. */
export interface TraitGroup {
  topic: Topic;
  byName: Map<string, Trait>;
  /** What holds for a name that the run does not have. Undefined if such a name is not compared. */
  otherwise: Trait | undefined;
}

/** Every run has the same groups, in the same order. */
export type Traits = TraitGroup[];

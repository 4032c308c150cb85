// Problems and warnings, with the facts that code needs of them. Their words are for people, and no code reads them.

export interface Problem {
  message: string;
  /** Of a failure: the two parts of `message`. The place is the user's file, and its line if that is known. */
  place?: string;
  cause?: string;
  remedy?: string;
  /** Such as the first differing rows, or the line of the user's file. */
  details?: string[];
  /** The log that holds the whole trace. */
  log?: string;
  /** The answers differ, and nothing says which is right. */
  undecided?: true;
}

/** A warning that reports treat apart from the others. `message` is its entry in the run's `warnings`. */
export type TypedWarning =
  /** It has no rows, or only nulls. `name` is its query, with the axes that change the answer. */
  | { kind: 'empty-answer'; name: string; message: string }
  /** The machine's speed changed during the run. */
  | { kind: 'disturbed'; message: string };

export type Warning = TypedWarning | string;

export function failure(cause: string, place?: string): Problem {
  return { message: place ? `${place}: ${cause}` : cause, place, cause };
}

export const COPY_AGAIN = 'Copy the log again from spark.eventLog.dir, as it is.';

/** A fault in a log's bytes, found by code that does not know the file's name. */
export class UnreadableError extends Error {
  constructor(
    message: string,
    readonly remedy = COPY_AGAIN,
  ) {
    super(message);
  }
}

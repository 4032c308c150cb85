import { InputError } from '../../base/errors.js';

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

/** Its codec refused it, so it may be a log although no event was read. */
export class DamagedError extends UnreadableError {}

/** A sound log that is past a limit, so no line of it is to blame. */
export class RefusedError extends UnreadableError {}

/** A file or a folder that is something else. A listing passes over it. */
export class NotALogError extends InputError {}

/** A folder with several entries, which may be logs. */
export class ManyEntriesError extends NotALogError {}

import { errorCode, InputError } from '../base/errors.js';
import { sum } from '../base/lists.js';
import { formatCount } from '../base/units.js';
import { decode } from './codecs/decode.js';
import { eachLine } from './files/lines.js';
import { parseEvent } from './files/parse.js';
import { findParts, WHERE_LOGS_ARE } from './files/parts.js';
import type { TableNamer } from './plan/tables.js';
import { Replay } from './replay/replay.js';
import { localFiles, type LogSource } from './files/source.js';
import type { EventLog } from './types.js';
import { COPY_AGAIN, DamagedError, NotALogError, RefusedError, UnreadableError } from './files/unreadable.js';

export interface ReadOptions {
  signal?: AbortSignal;
  /** Local files by default. */
  source?: LogSource;
  /** false saves the time and memory that the text of plans takes. */
  plans?: boolean;
  /** Names the table at a path, where the caller knows better than the path does. */
  tableAt?: TableNamer;
  /** In bytes as they are stored. */
  onProgress?: (done: number, total: number) => void;
}

function damageOf(error: unknown): string {
  if (error instanceof UnreadableError) return error.message;
  return error instanceof SyntaxError ? 'it is not valid JSON' : 'a field is missing';
}

async function replayPart(chunks: AsyncGenerator<Buffer>, replay: Replay, shown: string): Promise<void> {
  let number = 0;
  const take = (line: Buffer): void => {
    number++;
    try {
      const event = parseEvent(line);
      if (event) replay.apply(event);
    } catch (error) {
      if (error instanceof RefusedError) throw error;
      if (replay.events === 0) {
        throw new NotALogError(
          `${shown}, line ${number}: this is not a Spark event log, which has one JSON event on each line`,
          WHERE_LOGS_ARE,
        );
      }
      throw new InputError(
        `${shown}, line ${formatCount(number)}: this event is damaged (${damageOf(error)})`,
        `${COPY_AGAIN} Or delete that line.`,
      );
    }
  };
  const rest = await eachLine(decode(chunks), take);
  // Spark ends every line, so one with no end was cut short, unless it is whole.
  if (replay.events === 0 || isJson(rest)) take(rest);
}

function isJson(bytes: Buffer): boolean {
  try {
    JSON.parse(bytes.toString());
    return true;
  } catch {
    return false;
  }
}

function explain(error: unknown, shown: string, events: number): unknown {
  if (errorCode(error) === 'EACCES') {
    return new InputError(`${shown}: permission denied`, "Spark lets only a log's owner and group read it.");
  }
  if (!(error instanceof UnreadableError)) return error;
  const Fault = events === 0 && !(error instanceof DamagedError) ? NotALogError : InputError;
  return new Fault(`${shown}: ${error.message}`, error.remedy);
}

/** Streams one application's log: a file or a rolling folder, in any codec, finished or not. */
export async function replayLog(path: string, options: ReadOptions = {}): Promise<EventLog> {
  const { signal, source = localFiles, plans = true, tableAt, onProgress } = options;
  const { parts, compacted } = await findParts(source, path);
  const total = sum(parts.map(({ bytes }) => bytes));
  let done = 0;
  async function* watched(part: string): AsyncGenerator<Buffer> {
    for await (const chunk of (await source.read(part)) as AsyncIterable<Buffer>) {
      signal?.throwIfAborted();
      onProgress?.((done += chunk.length), total);
      yield chunk;
    }
  }

  const replay = new Replay({ plans, tableAt });
  for (const part of parts) {
    const shown = source.show(part.path);
    await replayPart(watched(part.path), replay, shown).catch((error: unknown) => {
      signal?.throwIfAborted();
      throw explain(error, shown, replay.events);
    });
  }
  if (replay.events === 0) {
    throw new NotALogError(
      `${source.show(path)}: there are no Spark events in it`,
      `If the application has only just started, try again soon. If this is a copy, it may be cut short. ${WHERE_LOGS_ARE}`,
    );
  }
  const log = replay.finish();
  return { ...log, droppedEvents: log.droppedEvents || compacted };
}

// Keeps secrets out of a job's files. A secret may be any word, so what bench reads back keeps its structure.
import { spawn } from 'node:child_process';
import { lstat, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { writeFileAtomic } from '../../base/files.js';
import { displayPath, packagePath } from '../../base/paths.js';
import { knownSecrets, masked, scrub, scrubJson, scrubName, type Secret } from '../../base/scrub.js';
import { decode } from '../../eventlog/codecs/decode.js';
import { UnreadableError } from '../../eventlog/files/unreadable.js';
import { filesBeside, filesOf, PRINTED_FILE, type JobFiles } from '../folder.js';
import { codecOf, compressLog, compressLogs, fileBytes, replaceFile, tidiedLogs } from './compress.js';
import { OUTCOME_FILE } from './exchange.js';

/** A job's input with a marker for each secret, and the variables from which sparkbench/markers.py fills them in. */
export function withMarkers(
  given: object,
  earlier: Record<string, string> = {},
): { input: object; variables: Record<string, string> } {
  const names = new Map(Object.entries(earlier).map(([name, secret]) => [secret, name]));
  const input = scrubJson(given, (secret) => {
    const name = names.get(String(secret)) ?? `SPARKBENCH_SECRET_${names.size + 1}`;
    names.set(String(secret), name);
    return typeof secret === 'number' ? `<${name} as a number>` : `<${name}>`;
  });
  return { input, variables: Object.fromEntries([...names].map(([secret, name]) => [name, secret])) };
}

/** A JSON string, with the colon that makes it a key, or else with the key that it belongs to. */
const JSON_TEXT = /("(?:[^"\\]|\\.)*")(\s*:\s*("(?:[^"\\]|\\.)*")?)?/g;

/** In an event log, the values of these keys are Spark's own words and bench's. */
const STRUCTURE = new Set(
  ['Event', 'Reason', 'Result', 'nodeName', 'name', 'jobGroupId', 'spark.jobGroup.id', 'spark.master'].map(
    (key) => `"${key}"`,
  ),
);

function scrubEvent(line: string): string {
  // A line that was cut short has no structure to keep.
  if (!line.endsWith('}')) return scrub(line);
  if (scrub(line) === line) return line;
  const inside = (literal: string, change: (text: string) => string): string => {
    try {
      return JSON.stringify(change(JSON.parse(literal) as string));
    } catch {
      return scrub(literal);
    }
  };
  return line.replace(JSON_TEXT, (whole, first: string, colon?: string, value?: string) => {
    if (colon === undefined) return inside(first, scrub);
    return value === undefined
      ? whole
      : `${first}:${inside(value, STRUCTURE.has(first) ? scrubName : scrub)}`;
  });
}

function scrubOutcome(line: string): string {
  try {
    const outcome = JSON.parse(line) as unknown;
    const clean = JSON.stringify(scrubJson(outcome));
    return clean === JSON.stringify(outcome) ? line : clean;
  } catch {
    return scrub(line);
  }
}

/** Returns the bytes themselves if there is nothing to change. */
type Change = (bytes: Buffer) => Buffer;

function asText(change: (text: string) => string): Change {
  return (bytes) => {
    const text = bytes.toString();
    const changed = change(text);
    return changed === text ? bytes : Buffer.from(changed);
  };
}

const byLine = (change: (line: string) => string): Change =>
  asText((text) => text.split('\n').map(change).join('\n'));

type Chunks = AsyncIterable<Buffer>;

async function* wholeLines(chunks: Chunks): Chunks {
  let rest: Buffer[] = [];
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf('\n') + 1;
    if (end > 0) {
      yield Buffer.concat([...rest, chunk.subarray(0, end)]);
      rest = [];
    }
    rest.push(chunk.subarray(end));
  }
  yield Buffer.concat(rest);
}

async function holdsSecret(chunks: Chunks, change: Change): Promise<boolean> {
  for await (const lines of wholeLines(chunks)) if (change(lines) !== lines) return true;
  return false;
}

async function* scrubbed(chunks: Chunks, change: Change): Chunks {
  for await (const lines of wholeLines(chunks)) yield change(lines);
}

/** A file with no secret is left untouched. */
async function rewrite(path: string, change: Change): Promise<void> {
  const found = await lstat(path).catch(() => undefined);
  if (found?.isFile() && (await holdsSecret(fileBytes(path), change)))
    await replaceFile(path, scrubbed(fileBytes(path), change));
}

/** A log stays plain or compressed, as its name says. */
async function scrubEventLog(path: string): Promise<void> {
  const events = (): Chunks => decode(fileBytes(path));
  const change = byLine(scrubEvent);
  try {
    if (!(await holdsSecret(events(), change))) return;
    const store = codecOf(path) ? compressLog : replaceFile;
    await store(path, scrubbed(events(), change));
  } catch (error) {
    if (!(error instanceof UnreadableError)) throw error;
    throw new InputError(
      `${displayPath(path)} cannot be searched for secrets: ${error.message}`,
      'Delete that file, and go on with `bench run --resume`.',
    );
  }
}

async function maskAnswer(path: string): Promise<void> {
  const bytes = await readFile(path);
  const clean = masked(bytes);
  if (clean !== bytes) await writeFileAtomic(path, clean);
}

/** For the files that Spark and the worker wrote, once they have ended. */
export async function scrubJob({ dir, logFile, eventLogDir }: JobFiles): Promise<void> {
  if (knownSecrets().length === 0) return;
  const own = (await readdir(dir).catch(() => [])).map((name) => join(dir, name));
  // A JVM that crashes leaves a log of its own, with its environment.
  for (const path of [logFile, ...own.filter((one) => one.endsWith('.log'))])
    await rewrite(path, asText(scrub));
  for (const path of own.filter((one) => one.endsWith('.arrow'))) await maskAnswer(path);
  await rewrite(join(dir, PRINTED_FILE), masked);
  await rewrite(join(dir, OUTCOME_FILE), byLine(scrubOutcome));
  if (eventLogDir) for (const path of await tidiedLogs(eventLogDir)) await scrubEventLog(path);
}

/** For a run that is resumed, since its guards may have died with the machine. Clean logs are then compressed. */
export async function scrubAndCompressJobs(runDir: string): Promise<void> {
  for (const id of await readdir(join(runDir, 'jobs')).catch(() => [])) {
    const files = filesOf(runDir, id);
    for (const one of [files, filesBeside(files, 'setup'), filesBeside(files, 'output')]) {
      await scrubJob(one);
      await compressLogs(one.eventLogDir);
    }
  }
}

/** What orphaned.js is told. */
export interface Guarded extends JobFiles {
  pid: number;
  secrets: Secret[];
}

// The shell blocks on a pipe that only this process holds, so it wakes even after `kill -9`.
const GUARD = 'read -r dismissed || exec "$1" "$2"';

/** Has a running job's files scrubbed even if this process dies. Returns the guard's dismissal. */
export function guardJob({ dir, logFile, eventLogDir }: JobFiles, pid: number): () => void {
  const job: Guarded = { dir, logFile, eventLogDir, pid, secrets: knownSecrets() };
  if (job.secrets.length === 0) return () => undefined;
  const script = packagePath('dist/driver/job/orphaned.js');
  const guard = spawn('/bin/sh', ['-c', GUARD, 'sparkbench-guard', process.execPath, script], {
    env: { ...process.env, SPARKBENCH_GUARDED: JSON.stringify(job) },
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  guard.on('error', () => undefined).unref();
  guard.stdin.on('error', () => undefined);
  return () => void guard.stdin.end('\n');
}

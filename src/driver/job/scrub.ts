// Keeps secrets out of a job's files. A secret may be any word, so what bench reads back keeps its structure.
import { spawn } from 'node:child_process';
import { createReadStream, createWriteStream } from 'node:fs';
import { lstat, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { temporaryName, writeFileAtomic } from '../../base/files.js';
import { packagePath } from '../../base/paths.js';
import { knownSecrets, masked, scrub, scrubJson, scrubName, type Secret } from '../../base/scrub.js';
import { filesBeside, filesOf, PRINTED_FILE, type JobFiles } from '../folder.js';
import { OUTCOME_FILE } from './exchange.js';

/** A job's input with a marker for each secret, and the variables from which sparkbench/markers.py fills them in. */
export function withMarkers(given: object): { input: object; variables: Record<string, string> } {
  const names = new Map<string, string>();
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

async function* wholeLines(path: string): AsyncIterable<Buffer> {
  let rest: Buffer[] = [];
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    const end = chunk.lastIndexOf('\n') + 1;
    if (end > 0) {
      yield Buffer.concat([...rest, chunk.subarray(0, end)]);
      rest = [];
    }
    rest.push(chunk.subarray(end));
  }
  yield Buffer.concat(rest);
}

/** A file with no secret is left untouched. */
async function rewrite(path: string, change: Change): Promise<void> {
  const found = await lstat(path).catch(() => undefined);
  if (!found?.isFile()) return;
  let holdsSecret = false;
  for await (const lines of wholeLines(path)) if ((holdsSecret = change(lines) !== lines)) break;
  if (!holdsSecret) return;
  const temporary = temporaryName(path);
  await pipeline(
    async function* () {
      for await (const lines of wholeLines(path)) yield change(lines);
    },
    createWriteStream(temporary, { mode: found.mode }),
  );
  await rename(temporary, path);
}

async function maskAnswer(path: string): Promise<void> {
  const bytes = await readFile(path);
  const clean = masked(bytes);
  if (clean !== bytes) await writeFileAtomic(path, clean);
}

async function pathsIn(dir: string | undefined): Promise<string[]> {
  return dir ? (await readdir(dir).catch(() => [])).map((name) => join(dir, name)) : [];
}

/** For the files that Spark and the worker wrote, once they have ended. */
export async function scrubJob({ dir, logFile, eventLogDir }: JobFiles): Promise<void> {
  if (knownSecrets().length === 0) return;
  const own = await pathsIn(dir);
  // A JVM that crashes leaves a log of its own, with its environment.
  for (const path of [logFile, ...own.filter((one) => one.endsWith('.log'))])
    await rewrite(path, asText(scrub));
  for (const path of own.filter((one) => one.endsWith('.arrow'))) await maskAnswer(path);
  await rewrite(join(dir, PRINTED_FILE), masked);
  await rewrite(join(dir, OUTCOME_FILE), byLine(scrubOutcome));
  for (const path of await pathsIn(eventLogDir)) {
    // Hadoop would refuse a file that no longer fits its checksum.
    if (path.endsWith('.crc')) await rm(path, { force: true });
    else await rewrite(path, byLine(scrubEvent));
  }
}

/** For a run that is resumed, since its guards may have died with the machine. */
export async function scrubJobsOf(runDir: string): Promise<void> {
  for (const id of await readdir(join(runDir, 'jobs')).catch(() => [])) {
    const files = filesOf(runDir, id);
    for (const one of [files, filesBeside(files, 'setup'), filesBeside(files, 'output')]) await scrubJob(one);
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

import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { execa, type Options } from 'execa';
import { afterAll } from 'vitest';
import type { Context } from '../../src/base/context.js';
import { homePath, packagePath } from '../../src/base/paths.js';
import type { Run } from '../../src/results/types.js';

const toolchain = homePath('toolchain');
const root = realpathSync(mkdtempSync(join(tmpdir(), 'sparkbench-test-')));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** A new folder, holding `files`, that is removed after the test file. */
export function scratch(files: Record<string, string | Uint8Array> = {}): string {
  const dir = mkdtempSync(join(root, 'dir-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
  return dir;
}

/** A SPARKBENCH_HOME with no data and no cluster. It shares the real toolchain, which is slow to install. */
export function newHome(): string {
  const home = scratch();
  mkdirSync(toolchain, { recursive: true });
  symlinkSync(toolchain, join(home, 'toolchain'));
  return home;
}

// Each test file has a home of its own, in this process and in the commands it starts.
process.env.SPARKBENCH_HOME = newHome();

// Tests' jobs are too short for the optimizing compiler to pay back its time.
// No test is timed, so runs with fixed counts get the class archive too.
process.env.SPARK_SUBMIT_OPTS ??=
  `-XX:TieredStopAtLevel=1 ${process.env.SPARKBENCH_TEST_ARCHIVE ?? ''}`.trim();

// Tests look for whole sentences.
process.env.COLUMNS = '1000';

/** Runs the real command. It never rejects: check `exitCode`. */
export function bench(args: string[], options: Pick<Options, 'cwd' | 'env' | 'extendEnv'> = {}) {
  return execa(packagePath('scripts/bench'), args, { cwd: root, reject: false, ...options });
}

export function resultsIn(dir: string): Run {
  return JSON.parse(readFileSync(join(dir, 'results.json'), 'utf8'));
}

/** A context that records what it is told. */
export function testContext(
  signal = new AbortController().signal,
): Context & { warnings: string[]; notes: string[] } {
  const warnings: string[] = [];
  const notes: string[] = [];
  return {
    signal,
    warnings,
    notes,
    progress() {},
    note: (text) => notes.push(text),
    warn: (text) => warnings.push(text),
  };
}

/** scripts/test --fast leaves out a test with this, and a file with the same `@module-tag`. */
export const HEAVY = { tags: ['heavy'] };

/** For a property whose every round is costly. scripts/test --fast runs a tenth of them. */
export const rounds = (full: number) => (process.env.SPARKBENCH_TEST_FAST ? Math.ceil(full / 10) : full);

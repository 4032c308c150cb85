import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { bench, resultsIn } from '../bench.js';

/** The real `bench run --watch`, in `cwd`, with its run folder in `out`. */
export class Watching {
  private readonly command;
  private output = '';
  private read = 0;

  constructor(
    readonly cwd: string,
    args: string[],
    env?: Record<string, string>,
  ) {
    // The limit keeps each round to one warm-up and one block.
    this.command = bench(['run', ...args, '--watch', '--max-time', '1s', '--out', 'out'], { cwd, env });
    for (const stream of [this.command.stdout, this.command.stderr])
      stream.on('data', (chunk) => (this.output += String(chunk)));
    onTestFinished(() => void this.command.kill());
  }

  get run() {
    return resultsIn(join(this.cwd, 'out'));
  }

  /** The rows of a query's agreed answer. */
  answer(query: string): string[] {
    return readFileSync(join(this.cwd, 'out/answers', `${query}.csv`), 'utf8')
      .trim()
      .split('\n')
      .slice(1);
  }

  /** As an editor that renames does. */
  save(file: string, text: string): void {
    writeFileSync(join(this.cwd, '.saving'), text);
    renameSync(join(this.cwd, '.saving'), join(this.cwd, file));
  }

  /** What it has printed since the last call, once that matches. */
  async until(pattern: RegExp = /Waiting for a save/): Promise<string> {
    const hasMatch = () => pattern.test(this.output.slice(this.read));
    await vi.waitUntil(() => hasMatch() || this.command.exitCode !== null, { timeout: 300_000 });
    const text = this.output.slice(this.read);
    if (!hasMatch()) throw new Error(`it ended after:\n${text}`);
    this.read = this.output.length;
    return text;
  }

  /** What the round after a save prints. */
  after(file: string, text: string, pattern?: RegExp): Promise<string> {
    this.save(file, text);
    return this.until(pattern);
  }

  interrupt() {
    this.command.kill('SIGINT');
    return this.command;
  }
}

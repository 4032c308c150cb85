// A generator that is a program, and writes all its files at once.
import { mkdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { InputError } from '../../base/errors.js';
import { exists, writeFileAtomic } from '../../base/files.js';
import { withLock } from '../../base/lock.js';
import { displayPath, homePath } from '../../base/paths.js';
import { runTethered } from '../../base/process.js';
import { ensureCommands } from '../../toolchain/command.js';
import { behindKernelFence, SHARED_MEMORY } from '../../toolchain/fence.js';
import type { CommandGenerator, Size } from './generator.js';

const STAMP = '.whole';
const LOG = '.log';

/** Writes the generator's files into `dir`, which exists and is empty. */
export async function runGenerator(
  generator: CommandGenerator,
  { scale, seed }: Size,
  dir: string,
  context: Context,
): Promise<void> {
  const { path, names, command } = generator;
  const refuse = (cause: string): never => {
    throw new InputError(
      `${displayPath(path)}: ${cause}`,
      'Correct its `command` or its `files`, or give another scale.',
    );
  };
  const values: Record<string, string> = { scale: String(scale), seed: String(seed), out: dir };
  const [name = '', ...args] = command.map((word) =>
    word.replace(/\{(scale|seed|out)\}/g, (_, key: string) => values[key] ?? ''),
  );
  const commands = await ensureCommands(generator, context);
  const program = join(commands, name);
  if (!(await exists(program))) refuse(`${generator.package} has no command ${name}`);
  context.progress({ message: `Generating the tables at scale ${scale}` });
  const logFile = join(dir, LOG);
  const [python = '', ...words] = behindKernelFence(join(commands, 'python'), [dir, SHARED_MEMORY]);
  const options = { cwd: dir, env: { TMPDIR: dir }, logFile, signal: context.signal };
  const { code, signal } = await runTethered(python, [...words, program, ...args], options);
  context.signal.throwIfAborted();
  const said = (await readFile(logFile, 'utf8')).trim().split('\n').slice(-3).join(' ').slice(-400);
  await rm(logFile);
  if (code !== 0)
    refuse(`${name} ${signal ? `was stopped by ${signal}` : `exited with code ${code}`}: ${said}`);
  for (const file of names) if (!(await exists(join(dir, file)))) refuse(`${name} did not write ${file}`);
}

async function stampOf(dir: string, names: string[]): Promise<string> {
  const facts = await Promise.all(names.map((name) => stat(join(dir, name)).catch(() => undefined)));
  return digestOf(facts.map((one) => [one?.size, one?.mtimeMs]));
}

/** The folder in the home that holds its files. They are made again if one has been changed or removed. */
export async function generatedFolder(
  generator: CommandGenerator,
  size: Size,
  context: Context,
): Promise<string> {
  const { command, names } = generator;
  const dir = homePath('data', 'generated', digestOf([generator.package, command, names, size]));
  const isWhole = async (): Promise<boolean> =>
    (await readFile(join(dir, STAMP), 'utf8').catch(() => '')) === (await stampOf(dir, names));
  if (await isWhole()) return dir;
  await withLock(dir, 'generate the tables', context, async () => {
    if (await isWhole()) return;
    await rm(dir, { recursive: true, force: true });
    await mkdir(dir, { recursive: true });
    try {
      await runGenerator(generator, size, dir, context);
    } catch (error) {
      await rm(dir, { recursive: true, force: true });
      throw error;
    }
    await writeFileAtomic(join(dir, STAMP), await stampOf(dir, names));
  });
  return dir;
}

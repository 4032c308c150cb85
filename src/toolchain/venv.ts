import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../base/context.js';
import { EnvironmentError, errorMessage } from '../base/errors.js';
import { distinct } from '../base/lists.js';
import { withLock } from '../base/lock.js';
import { runTethered } from '../base/process.js';
import { redact } from '../base/secrets.js';
import { ensureInstalled } from './install.js';
import { probePython, type Python } from './python.js';
import { minorOf } from './versions.js';

export interface Requirement {
  name: string;
  version: string;
  sha256?: string;
}

export interface Venv {
  dir: string;
  python: Python;
  sitePackages: string;
}

const PIP_FAILURES: [pattern: RegExp, cause: string, remedy: string][] = [
  [/No space left/, 'the disk is full', 'Free 2 GB, or move SPARKBENCH_HOME.'],
  [/ensurepip|No module named venv/, 'this Python has no venv module', 'Add it: apt install python3-venv.'],
  [
    /DO NOT MATCH THE HASHES/,
    'the download does not match its checksum',
    'Run `pip cache purge` and try again. If it happens again, your package index serves an altered file.',
  ],
  [
    /No sources permitted for/,
    "pip's settings allow only wheels, and this package has none",
    'Add it to no-binary, as with PIP_NO_BINARY=pyspark.',
  ],
  [
    /Could not fetch URL .*: 40[13] |HTTP error 40[13]/,
    'the package index refused the request',
    'Check the login and the address in PIP_INDEX_URL or pip.conf.',
  ],
  [
    /from versions: \d/,
    'the package index has no such release for this Python',
    'Check the version against https://pypi.org/project/pyspark/#history.',
  ],
  [
    /Retrying|Could not fetch URL|timed out/,
    'the package index cannot be reached',
    'Check the network. Behind a mirror or proxy, set PIP_INDEX_URL or HTTPS_PROXY.',
  ],
];

export function venvName(main: Requirement, base: Python): string {
  return `${main.name}-${main.version}-python${minorOf(base.version)}`;
}

function failure(title: string, log: string): EnvironmentError {
  const known = PIP_FAILURES.find(([pattern]) => pattern.test(log));
  // Only pip's full log has the index's answer.
  const reasons =
    log.match(/(ERROR: |Could not fetch URL |Skipping link: No sources).*/g) ?? log.trim().split('\n');
  const said = distinct(reasons.map((line) => redact('', line).slice(0, 300)))
    .slice(-3)
    .join('\n');
  return new EnvironmentError(
    `${title} could not be installed${known ? `: ${known[1]}` : ''}`,
    `${known?.[2] ?? 'Correct the cause, then try again.'} pip said:\n${said}`,
  );
}

async function runPython(
  command: string,
  args: string[],
  work: { title: string; scratch: string },
  context: Context,
): Promise<void> {
  const logFile = join(work.scratch, 'install.log');
  const readLog = (): Promise<string> => readFile(logFile, 'utf8').catch(() => '');
  const fullLog = join(work.scratch, 'pip.log');
  for (const file of [logFile, fullLog]) await writeFile(file, '');
  const ticker = setInterval(() => {
    void readLog().then((log) => {
      const step = log.match(/(Downloading|Building wheel for|Installing collected) [^\n:]*/g)?.at(-1);
      if (step) context.progress({ message: `${work.title}: ${step.replace(/\S*\//, '')}` });
    });
  }, 500);
  try {
    // pip unpacks a gigabyte in TMPDIR: here it goes with the rest after an interrupt.
    const env = {
      TMPDIR: work.scratch,
      PYTHONUNBUFFERED: '1',
      PYTHONPATH: undefined,
      PIP_USER: 'false',
      PIP_LOG: fullLog,
    };
    const { code } = await runTethered(command, args, { logFile, env, signal: context.signal });
    context.signal.throwIfAborted();
    if (code !== 0) throw failure(work.title, `${await readFile(fullLog, 'utf8')}\n${await readLog()}`);
  } finally {
    clearInterval(ticker);
  }
}

async function pipInstall(
  python: string,
  { name, version, sha256 }: Requirement,
  work: { title: string; scratch: string },
  context: Context,
): Promise<void> {
  const file = join(work.scratch, 'requirements.txt');
  const pip = ['-m', 'pip', 'install', '--no-input', '--disable-pip-version-check', '--progress-bar=off'];
  // pip takes a checksum only from a file, and then wants one for each dependency: those come after.
  if (sha256) {
    await writeFile(file, `${name}==${version} --hash=sha256:${sha256}\n`);
    await runPython(python, [...pip, '--no-deps', '-r', file], work, context);
  }
  await runPython(
    python,
    [...pip, '--only-binary=pyarrow,pandas,numpy', `${name}==${version}`],
    work,
    context,
  );
}

/** A virtual environment made from `base`, holding `requirements`. The first names it. */
export async function ensureVenv(
  title: string,
  base: Python,
  requirements: [Requirement, ...Requirement[]],
  context: Context,
): Promise<Venv> {
  let python: Python | undefined;
  const works = async (dir: string): Promise<boolean> => {
    python = await probePython(join(dir, 'bin/python'));
    return python !== undefined && python.hasArrow && minorOf(python.version) === minorOf(base.version);
  };
  const install = async (dir: string): Promise<void> => {
    const work = { title, scratch: join(dir, 'scratch') };
    await mkdir(work.scratch);
    await runPython(base.command, ['-m', 'venv', dir], work, context);
    for (const requirement of requirements)
      await pipInstall(join(dir, 'bin/python'), requirement, work, context);
    await rm(work.scratch, { recursive: true });
    await works(dir);
  };
  const dir = await ensureInstalled(
    { name: venvName(requirements[0], base), title, install, works },
    context,
  );
  if (!python) throw new EnvironmentError(`the Python in ${dir} does not start`, 'Run `bench doctor`.');
  return { dir, python, sitePackages: join(dir, `lib/python${minorOf(base.version)}/site-packages`) };
}

/** Adds a package that most runs can do without. If that fails, as with no network, the rest is kept and used. */
export async function addToVenv(
  { dir, python }: Venv,
  requirement: Requirement,
  context: Context,
): Promise<void> {
  const work = { title: `${requirement.name} ${requirement.version}`, scratch: join(dir, 'scratch') };
  try {
    await withLock(dir, `install ${work.title}`, context, async () => {
      context.progress({ message: `Installing ${work.title}` });
      await mkdir(work.scratch, { recursive: true });
      await pipInstall(python.command, requirement, work, context).finally(() =>
        rm(work.scratch, { recursive: true }),
      );
    });
  } catch (error) {
    context.signal.throwIfAborted();
    context.warn(`${requirement.name} is missing, so UDFs cannot use Arrow: ${errorMessage(error)}.`);
  }
}

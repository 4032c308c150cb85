// Runs Python's installers, and puts their failures into words.
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../base/context.js';
import { EnvironmentError } from '../base/errors.js';
import { distinct } from '../base/lists.js';
import { runTethered } from '../base/process.js';
import { redact } from '../base/secrets.js';

const PIP_INSTALL = [
  '-m',
  'pip',
  'install',
  '--no-input',
  '--disable-pip-version-check',
  '--progress-bar=off',
];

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
    "Check the version against the package's history on https://pypi.org.",
  ],
  [
    /Retrying|Could not fetch URL|timed out/,
    'the package index cannot be reached',
    'Check the network. Behind a mirror or proxy, set PIP_INDEX_URL or HTTPS_PROXY.',
  ],
];

export class PipError extends EnvironmentError {
  constructor(
    message: string,
    remedy: string,
    /** The packages whose constraints contradict what was asked for. */
    readonly contradicted: string[],
  ) {
    super(message, remedy);
  }
}

function failure(title: string, log: string): PipError {
  const known = PIP_FAILURES.find(([pattern]) => pattern.test(log));
  // Only pip's full log has the index's answer.
  const reasons =
    log.match(/(ERROR: |Could not fetch URL |Skipping link: No sources).*/g) ?? log.trim().split('\n');
  const said = distinct(reasons.map((line) => redact('', line).slice(0, 300)))
    .slice(-3)
    .join('\n');
  return new PipError(
    `${title} could not be installed${known ? `: ${known[1]}` : ''}`,
    `${known?.[2] ?? 'Correct the cause, then try again.'} pip said:\n${said}`,
    log.match(/(?<=The user requested \(constraint\) )[\w.-]+/g) ?? [],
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

export interface Installer {
  scratch: string;
  run: (python: string, ...args: string[]) => Promise<void>;
  /** Runs `pip install` for the environment in `venv`. */
  pip: (venv: string, ...args: string[]) => Promise<void>;
  /** Writes a file for pip to read, and gives its path. */
  list: (name: string, lines: string[]) => Promise<string>;
}

/** Lends `work` a scratch folder in `dir`. `title` names what is installed. */
export async function withInstaller(
  dir: string,
  title: string,
  context: Context,
  work: (installer: Installer) => Promise<void>,
): Promise<void> {
  const scratch = join(dir, 'scratch');
  const run: Installer['run'] = (python, ...args) => runPython(python, args, { title, scratch }, context);
  await mkdir(scratch, { recursive: true });
  await work({
    scratch,
    run,
    pip: (venv, ...args) => run(join(venv, 'bin/python'), ...PIP_INSTALL, ...args),
    async list(name, lines) {
      await writeFile(join(scratch, name), lines.map((line) => `${line}\n`).join(''));
      return join(scratch, name);
    },
  }).finally(() => rm(scratch, { recursive: true, force: true }));
}

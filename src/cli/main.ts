#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { removeAbandoned } from '../base/claims.js';
import { EXIT } from '../base/errors.js';
import { packageInfo } from '../base/paths.js';
import { register as clean } from './commands/clean.js';
import { register as cluster } from './commands/cluster.js';
import { register as compare } from './commands/compare.js';
import { register as data } from './commands/data.js';
import { register as doctor } from './commands/doctor.js';
import { register as eventlog } from './commands/eventlog.js';
import { register as hdfs } from './commands/hdfs.js';
import { register as history } from './commands/history.js';
import { register as init } from './commands/init.js';
import { register as list } from './commands/list.js';
import { register as plot } from './commands/plot.js';
import { register as report } from './commands/report.js';
import { register as run } from './commands/run.js';
import { register as tune } from './commands/tune.js';
import { register as validate } from './commands/validate.js';
import { fail } from './failure.js';

const { version, description } = packageInfo();

const program = new Command('bench')
  .description(description)
  .version(version)
  .exitOverride()
  .hook('preAction', removeAbandoned)
  .addHelpText('after', '\nExamples:\n  bench run part1\n  bench run a.sql b.sql --table orders=orders.csv');

// Commands import their work only when they run, which keeps --help quick.
const commands = [
  run,
  tune,
  plot,
  report,
  compare,
  history,
  eventlog,
  list,
  init,
  validate,
  data,
  hdfs,
  cluster,
  doctor,
  clean,
];
for (const register of commands) register(program);

// A reader that stops early, such as `head`, is no failure.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE' && error.code !== 'EIO') process.exitCode = EXIT.environment;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.input;
  else fail(error);
}

#!/usr/bin/env node
import { CommanderError } from 'commander';
import { removeAbandoned } from '../base/claims.js';
import { EXIT } from '../base/errors.js';
import { packageInfo } from '../base/paths.js';
import { addCleanCommand } from './commands/clean.js';
import { addClusterCommand } from './commands/cluster.js';
import { addCompareCommand } from './commands/compare.js';
import { addDataCommand } from './commands/data.js';
import { addDoctorCommand } from './commands/doctor.js';
import { addEventlogCommand } from './commands/eventlog.js';
import { addHdfsCommand } from './commands/hdfs.js';
import { addHistoryCommand } from './commands/history.js';
import { addInitCommand } from './commands/init.js';
import { addListCommand } from './commands/list.js';
import { addPlotCommand } from './commands/plot.js';
import { addReportCommand } from './commands/report.js';
import { addRunCommand } from './commands/run.js';
import { addTuneCommand } from './commands/tune.js';
import { addValidateCommand } from './commands/validate.js';
import { fail } from './failure.js';
import { Program } from './program.js';

const { version, description } = packageInfo();

const program = new Program('bench')
  .description(description)
  .version(version)
  .exitOverride()
  .hook('preAction', removeAbandoned)
  .examples('bench run part1', 'bench run a.sql b.sql --table orders=orders.csv');

// Commands import their work only when they run, which keeps --help quick.
addRunCommand(program);
addTuneCommand(program);
addPlotCommand(program);
addReportCommand(program);
addCompareCommand(program);
addHistoryCommand(program);
addEventlogCommand(program);
addListCommand(program);
addInitCommand(program);
addValidateCommand(program);
addDataCommand(program);
addHdfsCommand(program);
addClusterCommand(program);
addDoctorCommand(program);
addCleanCommand(program);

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

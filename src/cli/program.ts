import { Command } from 'commander';
import { addOptions, type Schema } from '../api/options/flags.js';

/** `bench` itself, and each of its commands. */
export class Program extends Command {
  override createCommand(name?: string): Program {
    return new Program(name);
  }

  takes(schema: Schema): this {
    addOptions(this, schema);
    return this;
  }

  /** By the heading that they have in the help. */
  takesGroups(groups: Record<string, Schema>): this {
    for (const [heading, schema] of Object.entries(groups)) this.optionsGroup(heading).takes(schema);
    return this;
  }

  /** The end of its --help. */
  examples(...lines: string[]): this {
    const heading = lines.length > 1 ? 'Examples' : 'Example';
    return this.addHelpText('after', `\n${heading}:\n  ${lines.join('\n  ')}`);
  }
}

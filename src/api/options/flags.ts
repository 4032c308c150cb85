// An option is declared once. That gives its flag, its help, its check, and its type in a program.
import { Command, CommanderError, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import type { Scalar } from '../../suite/model/types.js';

export interface Declared<Given = unknown, Value = unknown> {
  help: string;
  /** As in <dir>. Without it, the option is on or off. */
  argument?: string;
  parse?(text: string, earlier?: Value): Value;
  choices?: readonly string[];
  /** It is on unless it is turned off, by a flag that starts with --no-. */
  negated?: true;
  conflicts?: string[];
  implies?: Record<string, boolean>;
  /** Only for the type checker: what a program gives. */
  given?: Given;
}

export type Schema = Record<string, Declared>;

/** As a program gives them. A duration is text such as "10m", and a share such as "5%". */
export type Options<S extends Schema> = { [Name in keyof S]?: S[Name]['given'] };

/** Once they have been read. A duration is then in seconds, and a share is a fraction. */
export type Settings<S extends Schema> = {
  [Name in keyof S]?: S[Name] extends Declared<unknown, infer Value> ? Value : never;
};

export const flagOf = (name: string): string =>
  `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

const writtenFlag = (name: string, negated?: boolean): string =>
  negated ? `--no-${flagOf(name).slice(2)}` : flagOf(name);

export function addOptions(command: Command, schema: Schema): void {
  for (const [name, declared] of Object.entries(schema)) {
    const { help, argument, choices, negated, conflicts, implies } = declared;
    const option = new Option([writtenFlag(name, negated), argument ?? []].flat().join(' '), help);
    if (declared.parse) option.argParser(declared.parse.bind(declared));
    if (choices) option.choices(choices);
    if (conflicts) option.conflicts(conflicts);
    if (implies) option.implies(implies);
    command.addOption(option);
  }
}

/** Without the defaults, so that --resume can tell what was asked for. */
export function givenSettings<S extends Schema>(command: Command): Settings<S> {
  const isGiven = ([name]: [string, unknown]): boolean => command.getOptionValueSource(name) !== 'default';
  return Object.fromEntries(Object.entries(command.opts()).filter(isGiven)) as Settings<S>;
}

type OptionValue = Scalar | Scalar[] | Record<string, Scalar | Scalar[]> | undefined;

function textOf(value: Scalar | Scalar[]): string {
  return Array.isArray(value)
    ? value.map((one) => String(one).replaceAll(',', '\\,')).join(',')
    : String(value);
}

/** The words of a command that says the same. */
export function wordsOf(options: object, schema: Schema): string[] {
  return Object.entries(options).flatMap(([name, value]: [string, OptionValue]) => {
    const negated = schema[name]?.negated ?? false;
    const flag = writtenFlag(name, negated);
    if (value === undefined) return [];
    if (typeof value === 'boolean') return value === negated ? [] : flag;
    if (typeof value !== 'object' || Array.isArray(value))
      return [value].flat().map((one) => `${flag}=${one}`);
    return Object.entries(value).map(([key, one]) => `${flag}=${key}=${textOf(one)}`);
  });
}

/** Checks words as the command would, and gives its settings and its arguments. */
export function readWords<S extends Schema>(
  words: string[],
  schema: S,
): { settings: Settings<S>; args: string[] } {
  const command = new Command().helpOption(false).argument('[args...]').exitOverride();
  addOptions(command.configureOutput({ outputError: () => undefined }), schema);
  try {
    command.parse(words, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    throw new InputError(error.message.slice('error: '.length), 'The options are those of the command.');
  }
  return { settings: givenSettings(command), args: command.args };
}

// The kinds of option. Each takes its argument's name and its help.
import type { Scalar } from '../../suite/model/types.js';
import type { Declared } from './flags.js';
import {
  assignment,
  commaList,
  duration,
  percentage,
  positiveNumber,
  valueLists,
  wholeNumber,
} from './values.js';

type Kind<Given, Value = Given> = (argument: string, help: string) => Declared<Given, Value>;

/** Declares options whose values are all read in one way. */
export function kind<Given, Value = Given>(
  parse?: (text: string, earlier?: Value) => Value,
): Kind<Given, Value> {
  return (argument, help) => ({ argument, help, parse });
}

export const toggle = (help: string): Declared<boolean, boolean> => ({ help });

export function choice<T extends string>(
  argument: string,
  help: string,
  choices: readonly T[],
): Declared<T, T> {
  return { argument, help, choices };
}

export const text = kind<string>();
export const names = kind<string[]>(commaList);
export const repeated = kind<string[]>((one, earlier = []) => [...earlier, one]);
export const pairs = kind<Record<string, Scalar>, Record<string, string>>(assignment);
export const lists = (flag: string): Kind<Record<string, Scalar[]>, Record<string, string[]>> =>
  kind(valueLists(flag));
export const amount = kind<number>(positiveNumber);
export const whole = (least: number, most?: number): Kind<number> => kind(wholeNumber(least, most));
export const time = kind<string, number>(duration);
export const share = kind<string, number>(percentage);

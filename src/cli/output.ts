export function print(text: string): void {
  process.stdout.write(text.endsWith('\n') ? text : `${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

export function useColour(): boolean {
  return Boolean(process.stdout.isTTY) && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

/** The columns that a result may fill: COLUMNS if it is set, or else the terminal's, up to 100. */
export function outputWidth(): number {
  return Number(process.env.COLUMNS) || Math.min(process.stdout.columns || Infinity, 100);
}

/** For a command that shows no progress. */
export function warn(message: string): void {
  process.stderr.write(`warning: ${message}\n`);
}

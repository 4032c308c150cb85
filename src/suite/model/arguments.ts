// The arguments of a submit variant that stand for a URI.

export const OUTPUT_ARGUMENT = '{output}';

/** The name in {table:name}. */
export function tableIn(argument: string): string | undefined {
  return /^\{table:(.+)\}$/s.exec(argument)?.[1];
}

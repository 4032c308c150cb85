/** Of a suite file, and of each SQL or Python file. */
export const MAX_FILE_BYTES = 1_000_000;

/** Of a suite file once its YAML aliases are expanded. */
export const MAX_VALUES = 200_000;
export const MAX_DEPTH = 20;

export const MAX_NAME_LENGTH = 100;
export const MAX_CELLS = 10_000;

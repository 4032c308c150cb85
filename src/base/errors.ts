export const EXIT = { ok: 0, failed: 1, input: 2, environment: 3, interrupted: 130 } as const;

/** An error the user can act on. It is shown as its message and remedy, with no stack trace. */
export abstract class BenchError extends Error {
  abstract readonly exitCode: number;

  constructor(
    message: string,
    readonly remedy: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Bad usage or input. */
export class InputError extends BenchError {
  readonly exitCode = EXIT.input;
}

/** The toolchain, cluster or storage failed. */
export class EnvironmentError extends BenchError {
  readonly exitCode = EXIT.environment;
}

export class InterruptedError extends BenchError {
  readonly exitCode = EXIT.interrupted;

  constructor(remedy = '') {
    super('interrupted', remedy);
  }
}

/** The code of a system error, such as ENOENT. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

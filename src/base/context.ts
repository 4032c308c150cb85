export interface Progress {
  message: string;
  /** Changes too often for a log, so only a terminal shows it. */
  detail?: string;
  /** With `total`, draws a bar. */
  done?: number;
  total?: number;
  secondsLeft?: number;
  /** The results so far, which only a terminal asks for. */
  table?: () => string[];
}

/** How long work reports to its caller, and learns that it should stop. Only the CLI prints. */
export interface Context {
  signal: AbortSignal;
  progress: (update: Progress) => void;
  /** A line that stays on the screen. */
  note: (message: string) => void;
  warn: (message: string) => void;
}

/** For work that must finish even after an interrupt, such as stopping a cluster. */
export function uninterruptible(context: Context): Context {
  return { ...context, signal: new AbortController().signal };
}

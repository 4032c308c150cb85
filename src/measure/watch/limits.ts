// What cannot be done under --watch.
import { InputError } from '../../base/errors.js';
import type { Suite } from '../../suite/model/types.js';

export function checkWatchable({ allowWrites = [], queries }: Suite): void {
  if (allowWrites.length > 0) {
    throw new InputError(
      "--watch cannot be used with the suite's allowWrites, since it leaves open how often real writes happen",
      'Send the writes to an output and remove allowWrites, or leave out --watch.',
    );
  }
  for (const { id, variants } of queries) {
    const whole = variants.find(({ kind }) => kind === 'submit');
    if (!whole) continue;
    throw new InputError(
      `--watch cannot keep Spark warm for ${id} ${whole.id}, a whole application that starts Spark for each sample`,
      'Choose other variants with --variant, or leave out --watch.',
    );
  }
}

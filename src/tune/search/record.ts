// Keeps each series's result, so that a search which is started again goes the same way at no cost.
import { appendFile, mkdir, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { digestOf } from '../../base/digest.js';
import { writeFileAtomic } from '../../base/files.js';
import { scrubJson } from '../../base/scrub.js';
import type { SeriesResult, SeriesRunner } from './series.js';

interface Line {
  series: string;
  result: SeriesResult;
}

export async function recordedRunner(file: string, runner: SeriesRunner): Promise<SeriesRunner> {
  // A kill can cut the last line short.
  const lines = (await readFile(file, 'utf8').catch(() => '')).split('\n').slice(0, -1);
  let replayed = 0;
  let isLive = false;
  return {
    async run(series, answers) {
      const key = digestOf(series);
      const line = isLive ? undefined : lines[replayed];
      const earlier = line === undefined ? undefined : (JSON.parse(line) as Line);
      if (earlier?.series === key) {
        replayed++;
        return earlier.result;
      }
      if (!isLive) {
        // With another --max-time the search may take another turn, and what followed no longer applies.
        await mkdir(dirname(file), { recursive: true });
        await writeFileAtomic(
          file,
          lines
            .slice(0, replayed)
            .map((kept) => `${kept}\n`)
            .join(''),
        );
        isLive = true;
      }
      const result = await runner.run(series, answers);
      await appendFile(
        file,
        `${JSON.stringify({ series: key, result: scrubJson(result) } satisfies Line)}\n`,
      );
      return result;
    },
  };
}

import { createHash } from 'node:crypto';
import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';

/** Every name under a folder, with the digest of each file and the target of each link. */
export function snapshot(dir: string): Record<string, string> {
  const entries = readdirSync(dir).flatMap((name): [string, string][] => {
    const path = join(dir, name);
    const facts = lstatSync(path);
    if (facts.isSymbolicLink()) return [[path, readlinkSync(path)]];
    if (facts.isDirectory()) return [[path, 'folder'], ...Object.entries(snapshot(path))];
    return [[path, createHash('sha256').update(readFileSync(path)).digest('hex')]];
  });
  return Object.fromEntries(entries);
}

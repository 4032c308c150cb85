import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';

const CONFIG = ['user.name=t', 'user.email=t@example.org', 'protocol.file.allow=always'];

export const gitIn = (cwd: string, ...args: string[]) =>
  execa('git', [...CONFIG.flatMap((one) => ['-c', one]), ...args], { cwd });

/** Makes the folder a repository, if it is not one, and commits all that it holds. */
export async function commitAll(top: string): Promise<string> {
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'A commit']]) await gitIn(top, ...args);
  return top;
}

/** `null` removes a file. */
export function edit(top: string, files: Record<string, string | Uint8Array | null>): void {
  for (const [name, content] of Object.entries(files)) {
    const file = join(top, name);
    mkdirSync(dirname(file), { recursive: true });
    if (content === null) rmSync(file);
    else writeFileSync(file, content);
  }
}

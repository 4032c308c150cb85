import { execa } from 'execa';

/** The commands of live processes that have `text` in their command line or environment. */
export async function processesWith(text: string): Promise<string[]> {
  const { stdout } = await execa('ps', ['axeww', '-o', 'command='], {
    extendEnv: false,
    env: { PATH: process.env.PATH },
  });
  return stdout
    .split('\n')
    .filter((line) => line.includes(text))
    .map((line) => line.slice(0, 200));
}

// Compiles src/ to dist/. With --types it also writes the declarations that the package ships.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import process from 'node:process';
import { buildSync } from 'esbuild';
import { fileURLToPath } from 'node:url';

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const dist = join(root, 'dist');
const forPackage = process.argv.includes('--types');
if (forPackage) rmSync(dist, { recursive: true, force: true });

const { outputFiles } = buildSync({
  entryPoints: readdirSync(join(root, 'src'), { recursive: true })
    .filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts'))
    .map((file) => join(root, 'src', file)),
  outdir: dist,
  outbase: join(root, 'src'),
  format: 'esm',
  target: 'node20',
  write: false,
});

// Renamed into place, so that a command that is running never loads half a file.
for (const { path, contents, text } of outputFiles) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, contents, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  renameSync(`${path}.${process.pid}`, path);
}

if (forPackage) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', root, '--emitDeclarationOnly', '--noCheck'], {
    stdio: 'inherit',
  });
}
writeFileSync(join(dist, '.built'), '');

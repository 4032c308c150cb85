// Settings that name files. A job runs in a folder of its own, where a relative path would mean nothing.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { InputError } from '../../base/errors.js';
import { currentFolder, displayPath } from '../../base/paths.js';

type Conf = Record<string, string>;

interface PathSetting {
  key: RegExp;
  /** What stands between the paths of a list. */
  separator?: string;
  /** Spark makes it if it is not there. */
  made?: boolean;
}

const PATH_SETTINGS: PathSetting[] = [
  {
    key: /^spark\.(jars|files|archives|submit\.pyFiles|yarn\.dist\.(jars|files|archives|pyFiles))$/,
    separator: ',',
  },
  { key: /^spark\.driver\.extra(Class|Library)Path$/, separator: ':' },
  { key: /^spark\.(jars\.ivySettings|scheduler\.allocation\.file|(kerberos|yarn)\.keytab)$/ },
  { key: /^spark\.(local\.dir|jars\.ivy)$/, separator: ',', made: true },
];

/** Less a glob at its end, and the name that an archive is unpacked under. */
const fileOf = (path: string): string => {
  const file = path.replace(/#[^/]*$/, '');
  return /[*?{]/.test(file) ? dirname(file.replace(/[*?{].*/, 'x')) : file;
};

function located(key: string, path: string, { made }: PathSetting, folders: string[]): string {
  if (path === '' || /^[a-z][\w+.-]+:|^\$/i.test(path)) return path;
  const candidates = isAbsolute(path) ? [path] : folders.map((folder) => resolve(folder, path));
  const found = made ? candidates[0] : candidates.find((one) => existsSync(fileOf(one)));
  // Class paths often list folders that only some machines have.
  if (found ?? (isAbsolute(path) && key.endsWith('Path'))) return found ?? path;
  throw new InputError(
    `the setting ${key} names ${path}, and there is no ${displayPath(candidates[0] ?? path)}`,
    "Spark would go on without it. Give a path from the suite's folder in a suite, and from the current folder with --conf.",
  );
}

/** Makes relative paths absolute, from the first of `folders` that has the file. */
export function withAbsolutePaths(conf: Conf, folders: string[]): Conf {
  const entries = Object.entries(conf).map(([key, value]): [string, string] => {
    const setting = PATH_SETTINGS.find((one) => one.key.test(key));
    if (!setting) return [key, value];
    const paths = setting.separator ? value.split(setting.separator) : [value];
    return [key, paths.map((path) => located(key, path.trim(), setting, folders)).join(setting.separator)];
  });
  return Object.fromEntries(entries);
}

/** Of spark-defaults.conf, the settings that must be given again, with their relative paths made absolute. */
export function movedDefaults(defaults: Conf): Conf {
  const entries = Object.entries(defaults).flatMap(([key, value]) => {
    try {
      const moved = withAbsolutePaths({ [key]: value }, [currentFolder()])[key] ?? value;
      return moved === value ? [] : [[key, moved] as const];
    } catch {
      // The file is every job's, so it may well name what is missing here.
      return [];
    }
  });
  return Object.fromEntries(entries);
}

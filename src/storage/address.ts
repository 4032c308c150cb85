import { userInfo } from 'node:os';
import { posix } from 'node:path';
import { InputError } from '../base/errors.js';

/** What an --hdfs URL says. */
export interface HdfsAddress {
  /** One origin for each NameNode, such as http://namenode:9870. */
  nameNodes: string[];
  /** A gateway's path before /webhdfs/v1, or ''. */
  prefix: string;
  /** Absolute and decoded; undefined if the URL names no folder. */
  folder?: string;
  /** undefined if the URL names no user. */
  user?: string;
}

export const API_PATH = '/webhdfs/v1';

const EXAMPLE = 'Write it as http://namenode:9870/some/folder.';
const PROTOCOLS: Record<string, string> = {
  http: 'http',
  https: 'https',
  webhdfs: 'http',
  swebhdfs: 'https',
};

/** The user that Hadoop's own client would act as. */
export function hadoopUser(): string {
  try {
    return process.env.HADOOP_USER_NAME || userInfo().username;
  } catch {
    // A container's user may have no name.
    return 'sparkbench';
  }
}

/** A lone % stands for itself, as people write it. */
function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

// Messages never repeat the URL, which may hold a secret.
function refuse(cause: string, remedy = EXAMPLE): never {
  throw new InputError(`the WebHDFS URL ${cause}`, remedy);
}

export function parseHdfsUrl(url: string): HdfsAddress {
  const oneScheme = url
    .trim()
    .replace(/,\w+:\/\//g, ',')
    .replace('/explorer.html#', '');
  const [, scheme = '', login, hosts = '', path = '', query] =
    /^(\w+):\/\/(?:([^/]*)@)?([^/?#]+)([^?]*)(?:\?(.*))?$/.exec(oneScheme) ?? refuse('is not a URL');
  const protocol = PROTOCOLS[scheme.toLowerCase()];
  if (!protocol) refuse(`starts with ${scheme}://, but bench needs the NameNode's HTTP address`);
  if (login?.includes(':'))
    refuse('holds a password', 'Leave only the user there, and set WEBHDFS_PASSWORD.');
  const params = new URLSearchParams(query);
  if (params.has('delegation')) refuse('holds a token', 'Remove it, and set WEBHDFS_DELEGATION_TOKEN.');
  if ([...params.keys()].some((key) => key !== 'user.name')) {
    refuse('has a parameter other than user.name', "Remove it. Write a ? in a folder's name as %3F.");
  }
  const nameNodes = hosts.split(',').map((host) => {
    const port =
      scheme.endsWith('webhdfs') && !/:\d+$/.test(host) ? (protocol === 'https' ? ':9871' : ':9870') : '';
    const origin = `${protocol}://${host}${port}`;
    return URL.canParse(origin) ? new URL(origin).origin : refuse('has no valid host and port');
  });
  const [, prefix = '', rest = path] = /^(.*?)\/webhdfs\/v1(\/.*|)$/.exec(path) ?? [];
  const folder = posix.resolve('/', decode(rest));
  return {
    nameNodes,
    prefix,
    folder: folder === '/' ? undefined : folder,
    user: login ? decode(login) : (params.get('user.name') ?? undefined),
  };
}

/** What --datanode says. */
export function parseDataNode(text: string): { hostname: string; port: string } {
  const [, hostname, port = ''] = /^([\w.-]+|\[[\da-f:]+\])(?::(\d{1,5}))?$/i.exec(text) ?? [];
  if (hostname && Number(port) < 65_536) return { hostname, port };
  throw new InputError(
    `--datanode ${text} is not an address`,
    'Write it as HOST or HOST:PORT, such as localhost:9864.',
  );
}

export function encodePath(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}

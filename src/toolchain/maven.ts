import { createHash } from 'node:crypto';
import { open, readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { Agent, ProxyAgent, request } from 'undici';
import type { Context } from '../base/context.js';
import { EnvironmentError, errorCode, errorMessage } from '../base/errors.js';
import { formatBytes } from '../base/units.js';

export interface Repository {
  url: string;
  authorization?: string;
  proxy?: string;
}

export interface Artifact {
  group: string;
  name: string;
  version: string;
  sha256: string;
}

type Fields = Partial<Record<string, string>>;
interface Settings {
  mirrors?: { mirror?: Fields[] };
  servers?: { server?: Fields[] };
  proxies?: { proxy?: Fields[] };
}

const CENTRAL = 'https://repo.maven.apache.org/maven2';
const ATTEMPTS = 3;

/** Maven's active proxy, or else the environment's, unless the host is exempt. */
function proxyFor(url: URL, proxies: Fields[]): string | undefined {
  const variable = (name: string): string | undefined =>
    process.env[name] || process.env[name.toUpperCase()] || undefined;
  const proxy = proxies.find(({ active, host }) => host && active !== 'false');
  const exempt = ((proxy ? proxy.nonProxyHosts : variable('no_proxy')) ?? '')
    .split(/[|,\s]+/)
    .some((host) => host === '*' || `.${url.hostname}`.endsWith(`.${host.replace(/^\*?\./, '')}`));
  if (exempt) return undefined;
  if (!proxy)
    return variable(url.protocol === 'https:' ? 'https_proxy' : 'http_proxy')?.replace(
      /^(?!\w+:\/\/)/,
      'http://',
    );
  const login = [proxy.username, proxy.password].map((part) => encodeURIComponent(part ?? '')).join(':');
  return `http://${proxy.username ? `${login}@` : ''}${proxy.host}:${proxy.port ?? 8080}`;
}

/** Where Maven would fetch Central's artifacts from, given the text of a settings.xml. */
export function repositoryIn(xml: string): Repository {
  const parser = new XMLParser({
    parseTagValue: false,
    isArray: (name) => ['mirror', 'server', 'proxy'].includes(name),
    tagValueProcessor: (_, value) =>
      value.replace(/\$\{env\.(\w+)\}/g, (whole, name: string) => process.env[name] ?? whole),
  });
  const { mirrors, servers, proxies } = (parser.parse(xml) as { settings?: Settings }).settings ?? {};
  const mirror =
    mirrors?.mirror?.find(({ mirrorOf }) => mirrorOf === 'central') ??
    mirrors?.mirror?.find(({ mirrorOf = '' }) => {
      const patterns = mirrorOf.split(',').map((pattern) => pattern.trim());
      return (
        !patterns.includes('!central') && ['central', '*', 'external:*'].some((p) => patterns.includes(p))
      );
    });
  const url = new URL(mirror?.url ?? CENTRAL);
  const server = mirror && servers?.server?.find(({ id }) => id === mirror.id);
  const login = server?.username
    ? `${server.username}:${server.password ?? ''}`
    : url.username && decodeURIComponent(`${url.username}:${url.password}`);
  return {
    url: `${url.origin}${url.pathname.replace(/\/$/, '')}`,
    authorization: login ? `Basic ${Buffer.from(login).toString('base64')}` : undefined,
    proxy: proxyFor(url, proxies?.proxy ?? []),
  };
}

export async function userRepository(): Promise<Repository> {
  const file = join(homedir(), '.m2/settings.xml');
  const xml = await readFile(file, 'utf8').catch(() => '');
  try {
    return repositoryIn(xml);
  } catch {
    throw new EnvironmentError(
      `${file} is not valid XML, or its mirror has no valid URL`,
      'Correct the file.',
    );
  }
}

async function fetchTo(path: string, url: string, from: Repository, context: Context): Promise<string> {
  const dispatcher = from.proxy ? new ProxyAgent(from.proxy) : new Agent();
  const file = await open(path, 'w');
  try {
    const { statusCode, headers, body } = await request(url, {
      dispatcher,
      headers: { authorization: from.authorization, 'user-agent': 'sparkbench' },
      maxRedirections: 5,
      signal: context.signal,
    });
    if (statusCode !== 200) {
      await body.dump();
      throw new Error(`HTTP ${statusCode}`);
    }
    const total = Number(headers['content-length']) || undefined;
    const message = `Downloading ${url.split('/').at(-1)}${total ? ` (${formatBytes(total)})` : ''}`;
    const hash = createHash('sha256');
    let done = 0;
    for await (const chunk of body as AsyncIterable<Buffer>) {
      hash.update(chunk);
      await file.writeFile(chunk);
      context.progress({ message, done: (done += chunk.length), total });
    }
    return hash.digest('hex');
  } finally {
    await file.close();
    await dispatcher.destroy();
  }
}

/** Downloads a jar into `dir`, and checks it against its pinned checksum. */
export async function downloadJar(
  artifact: Artifact,
  from: Repository,
  dir: string,
  context: Context,
): Promise<void> {
  const { group, name, version, sha256 } = artifact;
  const jar = `${name}-${version}.jar`;
  const url = [from.url, ...group.split('.'), name, version, jar].join('/');
  let cause = '';
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    try {
      if ((await fetchTo(join(dir, jar), url, from, context)) === sha256) return;
      cause = 'it does not match its checksum';
    } catch (error) {
      if (context.signal.aborted || errorCode(error) === 'ENOSPC') throw error;
      cause = errorMessage(error) || (errorCode(error) ?? 'no answer');
    }
  }
  throw new EnvironmentError(
    `${url} could not be downloaded: ${cause}`,
    'Check the network. Behind a mirror or proxy, name it in ~/.m2/settings.xml or set HTTPS_PROXY.',
  );
}

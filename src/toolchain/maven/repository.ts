// Where Maven would fetch Central's artifacts from, by the user's settings.xml.
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import picomatch from 'picomatch';
import { getProxyForUrl } from 'proxy-from-env';
import { EnvironmentError } from '../../base/errors.js';

export interface Repository {
  url: string;
  /** The folder that `mvn install` writes to. */
  local?: string;
  headers?: Record<string, string>;
  /** For a URL, since a redirect can lead to a host with another rule. */
  proxyFor?: (url: URL) => string | undefined;
}

type Fields = Partial<Record<string, string>>;

interface Server {
  id?: string;
  username?: string;
  password?: string;
  configuration?: { httpHeaders?: { property?: Fields[] } };
}

interface Settings {
  localRepository?: string;
  mirrors?: { mirror?: Fields[] };
  servers?: { server?: Server[] };
  proxies?: { proxy?: Fields[] };
}

const CENTRAL = 'https://repo.maven.apache.org/maven2';

/** Maven's active proxy for the protocol, or else the environment's, unless the host is exempt. */
function proxyFor(url: URL, proxies: Fields[]): string | undefined {
  const active = proxies.filter(({ active, host }) => host && active !== 'false');
  if (active.length === 0) return getProxyForUrl(url.href) || undefined;
  const isExempt = ({ nonProxyHosts = '' }: Fields): boolean =>
    picomatch.isMatch(url.hostname, nonProxyHosts.split(/[|,\s]+/).filter(Boolean), { nocase: true });
  const usable = active.filter((one) => !isExempt(one));
  // Maven sends https through a proxy for http when there is none for https.
  const proxy = [url.protocol, 'http:'].flatMap((wanted) =>
    usable.filter(({ protocol = 'http' }) => `${protocol.toLowerCase()}:` === wanted),
  )[0];
  if (!proxy) return undefined;
  const login = [proxy.username, proxy.password].map((part) => encodeURIComponent(part ?? '')).join(':');
  return `http://${proxy.username ? `${login}@` : ''}${proxy.host}:${proxy.port ?? 8080}`;
}

function mirrorIn(mirrors: Fields[]): Fields | undefined {
  const coversCentral = ({ mirrorOf = '' }: Fields): boolean => {
    const patterns = mirrorOf.split(',').map((pattern) => pattern.trim());
    return (
      !patterns.includes('!central') && ['central', '*', 'external:*'].some((one) => patterns.includes(one))
    );
  };
  return mirrors.find(({ mirrorOf }) => mirrorOf === 'central') ?? mirrors.find(coversCentral);
}

export function repositoryIn(xml: string): Repository {
  const parser = new XMLParser({
    parseTagValue: false,
    // Only with this does it decode numbered characters, such as &#38;.
    htmlEntities: true,
    isArray: (name) => ['mirror', 'server', 'proxy', 'property'].includes(name),
    tagValueProcessor: (_, value) =>
      value
        .replace(/\$\{env\.(\w+)\}/g, (whole, name: string) => process.env[name] ?? whole)
        .replaceAll('${user.home}', homedir),
  });
  const { localRepository, mirrors, servers, proxies } =
    (parser.parse(xml) as { settings?: Settings }).settings ?? {};
  const mirror = mirrorIn(mirrors?.mirror ?? []);
  const url = new URL(mirror?.url ?? CENTRAL);
  const server = mirror && servers?.server?.find(({ id }) => id === mirror.id);
  const login = server?.username
    ? `${server.username}:${server.password ?? ''}`
    : url.username && decodeURIComponent(`${url.username}:${url.password}`);
  const given = server?.configuration?.httpHeaders?.property ?? [];
  return {
    url: `${url.protocol}//${url.host}${url.pathname.replace(/\/$/, '')}`,
    local: localRepository || join(homedir(), '.m2/repository'),
    headers: {
      ...(login && { authorization: `Basic ${Buffer.from(login).toString('base64')}` }),
      ...Object.fromEntries(given.map(({ name = '', value = '' }) => [name.toLowerCase(), value])),
    },
    proxyFor: (to) => proxyFor(to, proxies?.proxy ?? []),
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

import { expect, onTestFinished, test } from 'vitest';
import { openRelay } from '../../src/toolchain/maven/relay.js';
import { scratch, testContext } from '../support/bench.js';
import { serve } from '../support/proxy.js';

test("the resolver's requests reach the mirror with its login, once each, and a refusal is kept", async () => {
  const seen: string[] = [];
  const url = await serve((request, response) => {
    seen.push(`${request.url} ${request.headers.authorization}`);
    response.writeHead({ '/a.pom': 200, '/secret.pom': 403 }[request.url!] ?? 404).end('pom');
  });
  const relay = await openRelay({ url, headers: { authorization: 'mine' } }, scratch(), testContext());
  onTestFinished(() => relay.close());

  expect((await fetch(`${relay.url}a.pom`, { method: 'HEAD' })).headers.get('content-length')).toBe('3');
  expect(await (await fetch(`${relay.url}a.pom`)).text()).toBe('pom');
  for (const address of [`${relay.url}absent.pom`, new URL('/a.pom', relay.url)])
    expect((await fetch(address)).status).toBe(404);
  expect([seen, relay.failures]).toEqual([['/a.pom mine', '/absent.pom mine'], []]);

  await fetch(`${relay.url}secret.pom`);
  expect(String(relay.failures)).toContain('HTTP 403');
});

test("the local repository comes first, and the mirror's checksums and snapshots do not stand for its files", async () => {
  const url = await serve((_, response) => response.end('remote'));
  const local = scratch({
    'a/1-SNAPSHOT/a-1-SNAPSHOT.jar': 'built',
    'a/1-SNAPSHOT/maven-metadata-local.xml': '',
    'b/1/b-1.pom': 'kept',
  });
  const relay = await openRelay({ url, local }, scratch(), testContext());
  onTestFinished(() => relay.close());

  const expected = {
    'a/1-SNAPSHOT/a-1-SNAPSHOT.jar': 'built',
    'a/1-SNAPSHOT/a-1-SNAPSHOT.jar.sha1': 404,
    'a/1-SNAPSHOT/maven-metadata.xml': 404,
    'a/2-SNAPSHOT/maven-metadata.xml': 'remote',
    'b/1/b-1.pom': 'kept',
    'b/1/b-1.jar': 'remote',
    'b/1/b-1.jar.sha1': 'remote',
  };
  for (const [path, answer] of Object.entries(expected)) {
    const response = await fetch(relay.url + path);
    expect(response.ok ? await response.text() : response.status, path).toBe(answer);
  }
});

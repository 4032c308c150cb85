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

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodePath, parseDataNode, parseHdfsUrl } from '../../src/storage/address.js';

test.each([
  ['http://nn:9870', { nameNodes: ['http://nn:9870'], prefix: '', folder: undefined, user: undefined }],
  ['http://nn:9870/a b/100%/', { folder: '/a b/100%' }],
  ['http://nn:9870/a%23b+c?user.name=me', { folder: '/a#b+c', user: 'me' }],
  ['http://a:1,b:2/x', { nameNodes: ['http://a:1', 'http://b:2'], folder: '/x' }],
  ['http://a:1,http://b:2/x', { nameNodes: ['http://a:1', 'http://b:2'], folder: '/x' }],
  [
    'https://me@knox:8443/gateway/default/webhdfs/v1/x',
    { prefix: '/gateway/default', folder: '/x', user: 'me' },
  ],
  ['swebhdfs://nn/x', { nameNodes: ['https://nn:9871'] }],
  ['http://[::1]:9870/explorer.html#/user/me', { nameNodes: ['http://[::1]:9870'], folder: '/user/me' }],
])('%s', (url, address) => expect(parseHdfsUrl(url)).toMatchObject(address));

test.each([
  ['nn:9870', 'is not a URL'],
  ['hdfs://nn:8020/x', 'HTTP address'],
  ['http://nn:port', 'no valid host'],
  ['http://me:hunter2@nn', 'holds a password'],
  ['http://nn/x?delegation=hunter2', 'holds a token'],
])('%s is refused without being repeated', (url, words) => {
  expect(() => parseHdfsUrl(url)).toThrow(new RegExp(`^(?!.*hunter2).*${words}`));
});

test('any folder name survives the URL', () => {
  const names = fc.string({ unit: 'grapheme', minLength: 1 }).filter((name) => !/\/|^\.\.?$/.test(name));
  fc.assert(
    fc.property(names, (name) => parseHdfsUrl(`http://nn${encodePath(`/${name}`)}`).folder === `/${name}`),
    { seed: 1 },
  );
});

test('--datanode is a host, with or without a port', () => {
  expect(parseDataNode('localhost:9864')).toEqual({ hostname: 'localhost', port: '9864' });
  expect(parseDataNode('[::1]')).toEqual({ hostname: '[::1]', port: '' });
  expect(() => parseDataNode('http://localhost')).toThrow('is not an address');
});

import { File as NodeFile } from 'node:buffer';
import { createClient, httpTransport, webSocketTransport } from 'rxgql';
import { nodeNetwork } from 'rxgql/node';
import { describe, expect, it, onTestFinished } from 'vitest';
import { dataOf, itWorksOverASocket, itWorksOverHttp, useServerAsBase } from './operations.js';

const origin = useServerAsBase();
const socketUrl = `${origin.replace('http', 'ws')}/graphql`;

describe.each([
  ['the defaults', () => ({})],
  ['nodeNetwork', nodeNetwork],
])('with %s', (_, network) => {
  itWorksOverHttp(network());
  itWorksOverASocket(socketUrl, network());
  itWorksOverASocket('/graphql', network());
});

it("sends a socket's headers", async () => {
  const transport = webSocketTransport({ url: socketUrl, headers: { 'x-boat': 'Tern' }, closeDelay: 0 });
  expect(await dataOf(createClient({ transport }).query$('{ boat }'))).toEqual([{ boat: 'Tern' }]);
});

it('fails the operation, and not the run, when a socket is refused', async () => {
  const transport = webSocketTransport({ url: '/elsewhere' });
  await expect(dataOf(createClient({ transport }).query$('{ boat }'))).rejects.toThrow('/elsewhere');
});

const upload = (file) =>
  dataOf(
    createClient({ transport: httpTransport({ url: '/graphql' }) }).mutate$(
      'mutation ($file: File!) { upload(file: $file) }',
      { variables: { file } },
    ),
  );

it('uploads a file whose size a test has faked', async () => {
  const file = Object.defineProperty(new File(['A'], 'a.txt', { type: 'text/plain' }), 'size', { value: 5e9 });
  expect(await upload(file)).toEqual([{ upload: 'a.txt text/plain 65' }]);
});

it('uploads where a Blob has no arrayBuffer(), as in older versions of jsdom', async () => {
  const own = Object.getOwnPropertyDescriptor(Blob.prototype, 'arrayBuffer');
  delete Blob.prototype.arrayBuffer;
  onTestFinished(() => void Object.defineProperty(Blob.prototype, 'arrayBuffer', own));
  expect(await upload(new File(['A'], 'a.txt', { type: 'text/plain' }))).toEqual([{ upload: 'a.txt text/plain 65' }]);
});

it("refuses Node's own File, which the DOM's Blob would turn into text", async () => {
  await expect(upload(new NodeFile(['depth'], 'chart.txt'))).rejects.toThrow('The file at variables.file');
});

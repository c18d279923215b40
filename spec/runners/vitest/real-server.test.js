import { File as NodeFile } from 'node:buffer';
import { createClient, httpTransport, webSocketTransport } from 'rxgql';
import { nodeNetwork } from 'rxgql/node';
import { describe, expect, it } from 'vitest';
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

it("refuses Node's own File, which the DOM's Blob would turn into text", async () => {
  const { mutate$ } = createClient({ transport: httpTransport({ url: '/graphql' }) });
  const variables = { file: new NodeFile(['depth'], 'chart.txt') };
  await expect(dataOf(mutate$('mutation ($file: File!) { upload(file: $file) }', { variables }))).rejects.toThrow(
    'The file at variables.file',
  );
});

import { fetch as undiciFetch } from 'undici';
import { createClient, httpTransport } from 'rxgql';
import { json, startScripted } from '../servers/scripted.js';
import { closingAfterEach } from '../support/closing.js';
import { collect } from '../support/observe.js';

const using = closingAfterEach();
const query = 'mutation { upload }';

async function upload(variables, options = {}) {
  const { url, requests } = await using(startScripted(json({ data: { upload: true } })));
  const { error } = await collect(
    createClient({ transport: httpTransport({ url, ...options }) }).mutate$(query, { variables }),
  );
  if (error) throw error;
  const [{ body, headers }] = requests;
  return {
    headers,
    body,
    form: () => new Response(body, { headers: { 'content-type': headers['content-type'] } }).formData(),
  };
}

it.each([
  ['the global fetch', {}],
  ["undici's fetch, which has another FormData", { fetch: undiciFetch }],
])('sends files from anywhere in the variables, each once, through %s', async (_, options) => {
  const cover = new File(['żółć'], 'cover.txt', { type: 'text/plain' });
  const variables = { cover, input: { pics: [cover, new Blob(['b'])], at: new Date(0), n: null } };
  const form = await (await upload(variables, options)).form();

  expect([...form.keys()]).toEqual(['operations', 'map', '0', '1']);
  expect(JSON.parse(form.get('operations'))).toEqual({
    query,
    variables: { cover: null, input: { pics: [null, null], at: '1970-01-01T00:00:00.000Z', n: null } },
  });
  expect(JSON.parse(form.get('map'))).toEqual({
    0: ['variables.cover', 'variables.input.pics.0'],
    1: ['variables.input.pics.1'],
  });
  expect([form.get('0').name, form.get('0').type, await form.get('0').text()]).toEqual([
    'cover.txt',
    'text/plain',
    'żółć',
  ]);
  expect(variables.input.pics[0]).toBe(cover);
});

it('keeps a file name from becoming a header', async () => {
  const { body } = await upload({ file: new File(['x'], 'a"\r\nX-Other: 1\\') });
  expect(body).toContain('filename="a%22%0D%0AX-Other: 1%5C"\r\n');
});

it('reads a FileList as a list', async () => {
  const file = new File(['x'], 'x');
  const files = { 0: file, length: 1, item: () => file, [Symbol.iterator]: () => [file].values() };
  const form = await (await upload({ files })).form();
  expect(JSON.parse(form.get('operations')).variables).toEqual({ files: [null] });
});

it("keeps the form's content type over one in headers", async () => {
  const { headers } = await upload({ file: new Blob([]) }, { headers: { 'Content-Type': 'application/json' } });
  expect(headers['content-type']).toMatch(/^multipart\/form-data; boundary=/);
});

it.each([
  [undefined, ['apollo-require-preflight']],
  ['X-GraphQL-Yoga-CSRF', ['x-graphql-yoga-csrf']],
  [false, []],
])('with preflightHeader %s sends %j', async (preflightHeader, names) => {
  const { headers } = await upload({ file: new Blob([]) }, { preflightHeader });
  expect(Object.keys(headers).filter((name) => /preflight|csrf/.test(name))).toEqual(names);
});

it('names the place where variables are circular', async () => {
  const input = { list: [] };
  input.list.push(input);
  await expect(upload({ input })).rejects.toThrow('The variables are circular at variables.input.list.0');
});

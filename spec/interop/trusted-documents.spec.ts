// Documents from the real Code Generator, against Yoga's plugin for persisted operations and graphql-ws.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSchema } from 'graphql';
import { createClient, httpBatchTransport, httpTransport, sseTransport, webSocketTransport } from 'rxgql';
import { withRetry, withSharing, withTrustedDocuments } from 'rxgql';
import { dslGql, dslQuery, dslSchema } from 'rxgql/dsl';
import ts from 'typescript';
import { spawnServer } from '../servers/spawn.js';
import { typeDefs } from '../servers/third-party/common/ws-schema.mjs';
import { closingAfterEach } from '../support/closing.js';
import { collect } from '../support/observe.js';

const own = closingAfterEach();
const SCHEMA = `${typeDefs} scalar Upload directive @defer on INLINE_FRAGMENT
  extend type Query { slow: String } extend type Mutation { upload(files: [Upload!]!): [String] }`;
const OPERATIONS = `
  query Hello { hello }
  query Slow { hello ... @defer { slow } }
  mutation Echo($text: String!) { echo(text: $text) }
  mutation Store($files: [Upload!]!) { upload(files: $files) }
  subscription Count($to: Int!) { count(to: $to) }`;
const HELLO = { values: [{ data: { hello: 'world' } }], completed: true };

const folder = mkdtempSync(join(tmpdir(), 'rxgql-trusted-'));
const manifestPath = join(folder, 'manifest.json');

const ds = dslSchema(buildSchema(typeDefs));
const built = dslGql({ Built: dslQuery(ds.Query.hello) });
const idOfText = (text: string) => `sha256:${createHash('sha256').update(text).digest('hex')}`;

function documentsOf(form: string) {
  const source = readFileSync(join(folder, form, 'graphql.ts'), 'utf8');
  const { outputText } = ts.transpileModule(source, {
    compilerOptions: { module: 'commonjs', target: 'es2022' } as never,
  });
  const exports = {};
  new Function('exports', outputText)(exports);
  return exports as Record<string, never>;
}

beforeAll(() => {
  writeFileSync(join(folder, 'schema.graphql'), SCHEMA);
  writeFileSync(join(folder, 'operations.graphql'), OPERATIONS);
  execFileSync(process.execPath, [join(__dirname, '../servers/third-party/codegen/generate.mjs'), folder]);
  const generated = JSON.parse(readFileSync(join(folder, 'parsed/persisted-documents.json'), 'utf8'));
  writeFileSync(manifestPath, JSON.stringify({ ...generated, [idOfText(String(built))]: String(built) }));
});
afterAll(() => rmSync(folder, { recursive: true }));

describe.each(['apollo', 'documentId'] as const)('in the format %s', (format) => {
  let server;
  beforeAll(async () => (server = await spawnServer('common/trusted-server.mjs', format, manifestPath)));
  afterAll(() => server.close());

  const transports = {
    POST: (options?) => httpTransport({ url: server.url, ...options }),
    GET: (options?) => httpTransport({ url: server.url, useGet: true, ...options }),
    batches: (options?) => httpBatchTransport({ url: server.url, ...options }),
    'server-sent events': () => sseTransport({ url: server.url }),
    'a socket': () => own(webSocketTransport({ url: server.url.replace('http', 'ws') })),
  };
  const clientOver = (transport, id?) =>
    createClient({ transport, middleware: [withRetry(), withSharing(), withTrustedDocuments({ format, id })] });

  it('the server refuses a text', async () => {
    const { values } = await collect(createClient({ transport: transports.POST() }).query$('{ hello }'));
    expect(values[0].errors[0].message).toBe('PersistedQueryOnly');
  });

  describe.each(['parsed', 'string', 'hash'])('with %s documents', (form) => {
    it.each(Object.keys(transports))('runs each kind of operation over %s', async (name) => {
      const { HelloDocument, EchoDocument, CountDocument } = documentsOf(form);
      const { query$, mutate$, subscribe$ } = clientOver(transports[name]());
      const [hello, echo, count] = await Promise.all([
        collect(query$(HelloDocument)),
        collect(mutate$(EchoDocument, { variables: { text: 'żółć' } })),
        collect(subscribe$(CountDocument, { variables: { to: 2 } })),
      ]);
      expect(hello).toEqual(HELLO);
      expect(echo.values).toEqual([{ data: { echo: 'żółć' } }]);
      expect(count).toEqual({ values: [1, 2].map((count) => ({ data: { count } })), completed: true });
    });

    it('uploads a file', async () => {
      const variables = { files: [new File(['hi'], 'a.txt')] };
      const seen = await collect(clientOver(transports.POST()).mutate$(documentsOf(form).StoreDocument, { variables }));
      expect(seen.values).toEqual([{ data: { upload: ['a.txt:hi'] } }]);
    });

    it('merges a deferred result', async () => {
      const { values } = await collect(clientOver(transports.POST()).query$(documentsOf(form).SlowDocument));
      expect(values.map(({ data }) => data)).toEqual([{ hello: 'world' }, { hello: 'world', slow: 'late' }]);
    });
  });

  it.each(Object.keys(transports))("an unknown id is final over %s, in the server's words", async (name) => {
    const { query$ } = clientOver(transports[name](), () => 'unknown');
    const { values, error } = await collect(query$('{ hello }'));
    expect((values[0] ?? error).errors).toMatchObject([{ message: 'PersistedQueryNotFound' }]);
  });

  it('runs a DSL document that was added to the manifest', async () => {
    const { query$ } = clientOver(transports.GET(), ({ query }) => idOfText(query));
    expect(await collect(query$(built))).toEqual(HELLO);
  });
});

import { join } from 'node:path';
import { compile } from '../support/compile.js';

it("carries a document's types through the client, and demands its variables", () => {
  expect(compile(join(__dirname, 'client.fixture.ts'))).toBe('');
}, 120_000);

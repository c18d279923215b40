import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from '../support/compile.js';

it("carries a document's types through the client, and demands its variables", () => {
  expect(compile({ 'client.ts': readFileSync(join(__dirname, 'client.fixture.ts'), 'utf8') })).toBe('');
}, 120_000);

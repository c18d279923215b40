import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile, root } from '../support/compile.js';

const { ANGULAR_VERSION } = process.env;
const fixture = readFileSync(join(root, 'spec/types/store.fixture.ts'), 'utf8');

it("carries a document's types through the store and the resource, which is a Resource from Angular 20", () => {
  const source = ANGULAR_VERSION === '19' ? fixture.replace(/^export const asResource.*/m, '') : fixture;
  const angular = ANGULAR_VERSION && join(root, 'scripts/angular', ANGULAR_VERSION, 'node_modules/@angular/core');
  const paths = angular ? { '@angular/core': [join(angular, 'index.d.ts'), join(angular, 'types/core.d.ts')] } : {};
  const complaints = compile({ 'store.ts': source }, { paths }).split('\n');
  // The source is written against the project's own Angular, so only the fixture's lines count for another.
  expect(complaints.filter((line) => (angular ? /^\S*\/store\.ts\(/.test(line) : line))).toEqual([]);
}, 120_000);

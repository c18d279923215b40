// Angular 19's TestBed needs zone.js.
import './load-zone.js';
import './application.js';
import { TestBed, TestComponentRenderer } from '@angular/core/testing';
import { platformServer, ServerModule } from '@angular/platform-server';
import { examplesOf, runExample } from '../recipes/from-docs.js';

describe('the TestBed example in docs/angular.md', () => {
  beforeAll(() =>
    TestBed.initTestEnvironment(ServerModule, platformServer([{ provide: TestComponentRenderer, deps: [] }])),
  );
  runExample(examplesOf('angular.md').find((code) => code.includes('TestBed')));
});

import { afterEach, beforeEach, expect, vi } from 'vitest';
import { answer } from './answers.js';
import { itWorksOverHttp } from './operations.js';

beforeEach(() => {
  vi.stubGlobal('fetch', (url, init) => {
    expect(url).toBe(`${location.origin}/graphql`);
    return answer(new Request(url, init));
  });
});
afterEach(() => vi.unstubAllGlobals());

itWorksOverHttp();

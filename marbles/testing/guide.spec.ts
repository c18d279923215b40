import { exampleExporting, examplesOf, runExample } from '../../spec/recipes/from-docs.js';

describe('docs/testing.md', () => {
  const { marbles } = exampleExporting('testing.md', 'marbles');
  for (const source of examplesOf('testing.md')) runExample(source, { marbles });

  it('has a helper that fails on wrong marbles', () => {
    expect(marbles(({ cold, expectObservable }) => expectObservable(cold('-a')).toBe('a'))).toThrow();
  });
});

// Each project is a default set-up but for its DOM. Angular's test builder turns isolation off, so each DOM runs so too.
const project = (environment, isolate) => ({
  test: {
    name: isolate ? environment : `${environment}, not isolated`,
    environment,
    isolate,
    include: ['vitest/*.test.js'],
    testTimeout: 30_000,
  },
});

export default {
  test: {
    globalSetup: 'vitest/server.js',
    projects: ['jsdom', 'happy-dom'].flatMap((dom) => [project(dom, true), project(dom, false)]),
  },
};

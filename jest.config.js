import { availableParallelism } from 'node:os';

const shared = {
  testEnvironment: 'node',
  transform: {
    '\\.(c?ts|mjs)$': ['@swc/jest', { jsc: { target: 'es2022', parser: { syntax: 'typescript' } }, swcrc: false }],
  },
  // Angular and NgRx ship only as ES modules, and the tests run as CommonJS.
  transformIgnorePatterns: ['/node_modules/(?!@angular/|@ngrx/)'],
  moduleFileExtensions: ['js', 'mjs', 'cjs', 'ts', 'cts', 'json'],
  moduleNameMapper: {
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1'],
    '^#(fetch|web-socket)$': '<rootDir>/lib/platform/node/default-$1.ts',
    '^#(page|error-codes)$': '<rootDir>/lib/platform/node/$1.ts',
    '^#undici$': '<rootDir>/lib/platform/node/load-undici.cts',
    '^rxgql$': '<rootDir>/lib/index.ts',
    '^rxgql/node$': '<rootDir>/lib/platform/node/index.ts',
    '^rxgql/(phoenix|actioncable|appsync|tabs)$': '<rootDir>/lib/transports/$1/index.ts',
    '^rxgql/(.*)$': '<rootDir>/lib/$1/index.ts',
  },
  modulePathIgnorePatterns: ['<rootDir>/dist/', '<rootDir>/.tmp/'],
  setupFiles: ['<rootDir>/spec/support/setup.ts'],
};

export default {
  testTimeout: 30_000,
  // Jest's default leaves one core free, so on two it would use one worker, though many tests mostly wait.
  maxWorkers: Math.max(availableParallelism() - 1, 2),
  projects: [
    {
      ...shared,
      displayName: 'spec',
      testMatch: ['<rootDir>/spec/**/*.spec.ts'],
      testPathIgnorePatterns: ['/node_modules/', '<rootDir>/spec/interop/'],
    },
    { ...shared, displayName: 'marbles', testMatch: ['<rootDir>/marbles/**/*.spec.ts'] },
    { ...shared, displayName: 'interop', testMatch: ['<rootDir>/spec/interop/**/*.spec.ts'] },
  ],
};

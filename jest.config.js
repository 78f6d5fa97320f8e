const common = {
  roots: ['<rootDir>/test'],
  testEnvironment: '<rootDir>/test/support/sandbox.js',
  extensionsToTreatAsEsm: ['.ts'],
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { target: 'es2023', parser: { syntax: 'typescript' } } }],
    '\\.yaml$': '<rootDir>/test/support/yaml-transform.js',
  },
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  setupFiles: ['<rootDir>/test/support/environment.ts'],
};

/** Run on a stock server of each line. Between them they must run every traversal, or the reporter below fails the run. */
const GRAPH_TESTS = [
  'analysis/service',
  'audit/audit',
  'events/feed',
  'evidence/cases',
  'formats/upgrade',
  'loads/store',
  'lookups/lookups',
  'lookups/random-graphs',
  'neptune/loads',
  'payments/payments',
  'reviews/cases',
  'reviews/erasure',
  'reviews/reviews',
  'reviews/rings',
  'search/search',
  'signups/limits',
  'signups/line',
  'signups/races',
  'signups/signup',
  'vouchers/ledger',
  'vouchers/races',
];

export default {
  projects: [
    {
      ...common,
      displayName: 'Kindred',
      testMatch: ['**/*.test.ts'],
      testPathIgnorePatterns: ['neptune/loads'],
    },
    ...['3.7', '3.8'].map((line) => ({
      ...common,
      displayName: `TinkerPop ${line}`,
      testMatch: GRAPH_TESTS.map((name) => `<rootDir>/test/${name}.test.ts`),
      globals: { TINKERPOP_LINE: line },
      setupFiles: [...common.setupFiles, '<rootDir>/test/support/stock.ts'],
    })),
  ],
  globalSetup: '<rootDir>/test/support/global-setup.js',
  globalTeardown: '<rootDir>/test/support/global-teardown.js',
  reporters: ['default', '<rootDir>/test/support/traversal-reporter.js'],
  // Only a guard against hangs, since tests start real servers.
  testTimeout: 180_000,
  maxWorkers: 2,
  workerIdleMemoryLimit: '1GB',
};

import whole from './jest.config.js';

/** Only `npm test` runs these: they need dist/, a browser, the CDK, DuckDB's analysis, a Kafka broker or servers to abuse. */
const SLOW_FOLDERS = ['analysis', 'console', 'engine', 'infra', 'kafka', 'neptune', 'package', 'process'];
/** Long random histories, and whole upgrades. */
const SLOW_FILES = ['evidence/agreement', 'formats/upgrade', 'vouchers/races'];

const [local] = whole.projects;

export default {
  ...whole,
  projects: [
    {
      ...local,
      testPathIgnorePatterns: [...SLOW_FOLDERS.map((name) => `${name}/`), ...SLOW_FILES].map(
        (name) => `<rootDir>/test/${name}`,
      ),
    },
  ],
  reporters: ['default'],
};

const workspace = require('../../jest.config.js');

// Apart from the main suite, because these tests install packages from the registry.
/** @type {import('jest').Config} */
module.exports = {
  ...workspace,
  rootDir: '../..',
  testMatch: ['<rootDir>/packages/toolchains/test/*.test.ts'],
  testPathIgnorePatterns: [],
  testTimeout: 600_000,
};

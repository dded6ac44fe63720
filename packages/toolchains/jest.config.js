const workspace = require('../../jest.config.js');

// Apart from the main suite, because these tests install packages from the registry.
/** @type {import('jest').Config} */
module.exports = {
  ...workspace,
  rootDir: '../..',
  testMatch: ['<rootDir>/packages/toolchains/test/*.test.ts'],
  testPathIgnorePatterns: [],
  testTimeout: 600_000,
  // Each file runs compilers and installs that keep the cores busy by themselves.
  maxWorkers: 1,
};

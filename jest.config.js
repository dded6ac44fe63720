const { availableParallelism } = require('node:os');

/** @type {import('jest').Config} */
module.exports = {
  testMatch: ['<rootDir>/packages/**/test/**/*.test.ts'],
  testPathIgnorePatterns: ['/node_modules/', '<rootDir>/packages/toolchains/'],
  modulePathIgnorePatterns: ['<rootDir>/packages/bench/'],
  transform: {
    '\\.ts$': [
      'ts-jest',
      {
        // Files are transpiled one by one; `pnpm typecheck` checks the types.
        tsconfig: {
          target: 'es2022',
          module: 'commonjs',
          moduleResolution: 'bundler',
          isolatedModules: true,
          experimentalDecorators: true,
          emitDecoratorMetadata: true,
          strict: true,
        },
      },
    ],
  },
  moduleNameMapper: {
    '^@keelson/(\\w+)$': '<rootDir>/packages/$1/src/index.ts',
    '^@keelson/(\\w+)/public$': '<rootDir>/packages/$1/src/public.ts',
    '^keelson$': '<rootDir>/packages/orm/src/public.ts',
    '^keelson/model$': '<rootDir>/packages/model/src/public.ts',
    '^keelson/testing$': '<rootDir>/packages/testing/src/index.ts',
    // The example is written as a user's project is, with `.js` in its imports.
    '^@marina/domain$': '<rootDir>/packages/example/domain/src/index.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1'],
  },
  // One Postgres serves the whole run: the one at DATABASE_URL, or else an embedded one.
  globalSetup: '<rootDir>/packages/testing/test/support/global-setup.ts',
  globalTeardown: '<rootDir>/packages/testing/test/support/global-teardown.ts',
  testTimeout: 120_000,
  // Jest leaves one core free, which on two would halve the pace. Tests spend much of their time waiting for Postgres.
  maxWorkers: Math.max(2, availableParallelism() - 1),
};

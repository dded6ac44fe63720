module.exports = {
  preset: 'ts-jest',
  testMatch: ['**/test/jest.spec.ts'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
};

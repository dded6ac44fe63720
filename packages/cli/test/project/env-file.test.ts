import { parseEnv } from '../../src/project/env-file';

describe('a .env file', () => {
  it.each([
    ['A=1', '1'],
    ['  export A = two words  ', 'two words'],
    ['A=', ''],
    ['A=postgres://u:p@h/db?sslmode=require # production', 'postgres://u:p@h/db?sslmode=require'],
    ['A="p#ss word" # note', 'p#ss word'],
    ["A='$HOME\\n'", '$HOME\\n'],
    ['A="one\\ntwo"', 'one\ntwo'],
    ['A="one\ntwo"\n', 'one\ntwo'],
    ['# A=0\n\nA=1\nA=2\n', '2'],
  ])('gives A its value in %j', (text, value) => {
    expect(parseEnv(text)).toEqual({ values: new Map([['A', value]]), ignoredLines: [] });
  });

  it('reports the lines that set nothing', () => {
    expect(parseEnv('A=1\nB 2\n\nC=3')).toEqual({
      values: new Map(Object.entries({ A: '1', C: '3' })),
      ignoredLines: [2],
    });
  });
});

import fc from 'fast-check';
import { camelCase, startingWithLetter, wordsOf } from '../../src/scaffold/names/casing';
import { plural, singular } from '../../src/scaffold/names/inflection';
import { NamePool } from '../../src/scaffold/names/name-pool';
import { isIdentifierName } from '../../src/source';

describe('a database name', () => {
  it.each([
    ['unit_price', 'unitPrice'],
    ['UNIT PRICE', 'unitPrice'],
    ['HTTPStatusURLs', 'httpStatusUrls'],
    ['Place_Town', 'placeTown'],
    ['address2Line', 'address2Line'],
    ['größe_cm', 'größeCm'],
    ['2fa', 'column2fa'],
    ['*/', 'column'],
  ])('%s becomes %s', (name, expected) => {
    expect(camelCase(startingWithLetter(wordsOf(name), 'column'))).toBe(expected);
  });

  it('always becomes an identifier', () => {
    const isUsable = (name: string) => isIdentifierName(camelCase(startingWithLetter(wordsOf(name), 'column')));
    fc.assert(fc.property(fc.string({ unit: 'binary' }), isUsable), { seed: 6, numRuns: 2000 });
  });

  it('gets a number where it differs from another only in case', () => {
    const pool = new NamePool(['taken']);
    expect([pool.take('Taken', 'userId'), pool.take('userid'), pool.take('userid')]).toEqual([
      'userId',
      'userid2',
      'userid3',
    ]);
  });
});

it.each([
  ['album', 'albums'],
  ['category', 'categories'],
  ['movie', 'movies'],
  ['address', 'addresses'],
  ['status', 'statuses'],
  ['warehouse', 'warehouses'],
  ['match', 'matches'],
  ['person', 'people'],
  ['analysis', 'analyses'],
  ['taxi', 'taxis'],
  ['news', 'news'],
])('%s and %s are one noun', (one, many) => {
  expect([singular([many]), singular([one]), plural([one]), plural([many])]).toEqual([[one], [one], [many], [many]]);
});

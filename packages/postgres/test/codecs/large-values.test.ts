import { scalarCodec, ValueError } from '@keelson/postgres';
import fc from 'fast-check';
import { jsonTextOf, parseJson, parseJsonKeepingNumbers } from '../../src/codecs/json-text';
import { failureOf, scalar, useDatabase } from '../support/database';

const database = useDatabase();

test.each(['\n', '"', '\\'])('JSON with millions of %j is read', (character) => {
  const value = { text: character.repeat(4e6), long: 0.1234567890123456 };
  const text = JSON.stringify(value);
  expect(parseJson(text, 'Doc.body')).toEqual(value);
  expect(jsonTextOf(parseJsonKeepingNumbers(text, 'Doc.body')) === text).toBe(true);
});

test('numbers are told from strings, whatever the strings hold', () => {
  const tricky = fc.string({ unit: fc.constantFrom('\\', '"', '1', '-', 'e', ' ') });
  fc.assert(
    fc.property(fc.array(fc.oneof(tricky, fc.integer())), (values) => {
      const marked = values.map((value) => (typeof value === 'number' ? `\0${value}` : value));
      expect(parseJsonKeepingNumbers(JSON.stringify(values), 'Doc.body')).toEqual(marked);
    }),
    { seed: 1 },
  );
});

test('bytes that could not be read back are not written', () => {
  expect(() => scalarCodec('bytes', 'File.data').encode(new Uint8Array(2 ** 28))).toThrow(/File.data has over 256 MB/);
});

test('a stored value that no string can hold is an error, and the pool goes on working', async () => {
  const session = database.open({ pool: { max: 1 } });
  const error = await failureOf(scalar(session, `select repeat(repeat('x', 1024), 1024 * 513)`));
  expect([error.constructor, error.message]).toEqual([ValueError, expect.stringContaining('too large')]);
  expect(await scalar(session, 'select 1')).toBe('1');
});

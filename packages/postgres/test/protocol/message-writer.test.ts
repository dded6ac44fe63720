import { createHash } from 'node:crypto';
import { arrayParameter } from '@keelson/postgres';
import fc from 'fast-check';
import { useDatabase } from '../support/database';

const database = useDatabase();

const echo = {
  sql: 'select $1::text, $3::text, each from unnest($2::text[]) with ordinality as v(each, n) order by n',
};
const text = fc.string({ unit: 'binary' }).filter((each) => !each.includes('\0'));

test('text of any script arrives as it was, alone and in arrays, beside nulls', async () => {
  const session = database.open();
  await fc.assert(
    fc.asyncProperty(fc.option(text), fc.array(fc.option(text), { minLength: 1 }), text, async (first, list, last) => {
      const { rows } = await session.execute(echo, [first, arrayParameter(list, 'text'), last]);
      expect(rows).toEqual(list.map((each) => [first, last, each]));
    }),
    { seed: 1, examples: [['ÿ', ['\u0080', 'é'], 'plain']] },
  );
});

test('SQL of any script arrives as it was', async () => {
  const { rows } = await database.open().execute(`select 'ÿ€😀' as "é"`);
  expect(rows).toEqual([['ÿ€😀']]);
});

test('megabytes of text, which go in several pieces, arrive whole', async () => {
  const [ascii, other] = ['x'.repeat(2 ** 20 + 1), 'é'.repeat(2 ** 20)];
  const many = Array.from({ length: 3000 }, (_, n) => `${n}€`.repeat(100));
  const sums = { sql: `select md5($1::text), md5(array_to_string($2::text[], '|')), md5($3::text)` };
  const { rows } = await database.open().execute(sums, [ascii, arrayParameter([...many, other], 'text'), other]);
  const md5 = (each: string) => createHash('md5').update(each).digest('hex');
  expect(rows).toEqual([[ascii, [...many, other].join('|'), other].map(md5)]);
});

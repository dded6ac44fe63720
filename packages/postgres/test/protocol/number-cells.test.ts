import { encodeArray, scalarCodec } from '@keelson/postgres';
import fc from 'fast-check';
import { useDatabase } from '../support/database';

const database = useDatabase();

/** Each value's cell in that form, beside its text. */
async function cellsOf(form, type: string, values: (string | null)[], zone = 'UTC') {
  const cellForms = [form, 'text'];
  return database.open().withConnection(async (connection) => {
    await connection.execute(`select set_config('timezone', $1, false)`, [zone]);
    const statement = { sql: `select v, v from unnest($1::${type}[]) v`, cellForms };
    return (await connection.execute(statement, [encodeArray(values)])).rows;
  });
}

test('short whole numbers arrive as numbers, and all others as their text', async () => {
  const texts = ['-1', '1000000000', '9007199254740993', '1.5', '1.0', 'NaN', null];
  const rows = await cellsOf('integer', 'numeric', ['0', '7', '999999999', ...texts]);
  expect(rows.map(([cell]) => cell)).toEqual([0, 7, 999_999_999, ...texts]);
  expect(rows[1]).toStrictEqual([7, '7']);
});

test('an empty text is not taken for zero', async () => {
  expect((await cellsOf('integer', 'text', ['']))[0][0]).toBe('');
});

test('unusual times are left to the codec', async () => {
  const values = ['infinity', '-infinity', '0044-03-15 12:00 BC', '10000-01-01', null];
  const rows = [
    ...(await cellsOf('instant', 'timestamptz', values)),
    ...(await cellsOf('instant', 'timestamptz', ['2026-01-01'], 'Asia/Kolkata')),
    ...(await cellsOf('instant', 'timestamp', ['2026-01-01 10:11:12', '2026-01-01 10:11:12.123456'])),
  ];
  expect(rows.map(([cell]) => cell)).toEqual(rows.map(([, text]) => text));
});

test.each(['UTC', 'America/New_York', 'Europe/Amsterdam', 'Pacific/Kiritimati'])(
  'an instant is the one that was stored, to the millisecond, in %s',
  async (zone) => {
    const date = fc.date({ min: new Date('0001-01-02'), max: new Date('9999-12-30'), noInvalidDate: true });
    const samples = fc.sample(fc.tuple(date, fc.integer({ min: 0, max: 6 }), fc.nat(999)), { seed: 7, numRuns: 150 });
    // With every number of decimal places.
    const values = samples.map(([at, places, micros]) => {
      const fraction = `${at.toISOString().slice(19, 23)}${String(micros).padStart(3, '0')}`;
      return `${at.toISOString().slice(0, 19)}${places > 0 ? fraction.slice(0, places + 1) : ''}Z`;
    });
    const cells = (await cellsOf('instant', 'timestamptz', values, zone)).map(([cell]) => cell as unknown);
    const { decode } = scalarCodec('timestamp', 'at');
    const times = cells.map((cell) => (typeof cell === 'number' ? cell : Number(decode(cell as string))));
    expect(times).toEqual(values.map((value) => Date.parse(value)));
    expect(cells.filter((cell) => typeof cell === 'number').length).toBeGreaterThan(50);
  },
);

import { ConfigurationError, codecFor, quoteIdentifier, quoteLiteral } from '@keelson/postgres';
import fc from 'fast-check';
import { scalar, useDatabase } from '../support/database';
import { property, roundTrip } from '../support/properties';

const database = useDatabase();
const openWith = (settings: string, prepare?: boolean) =>
  database.open({ connection: { connectionString: database.url, options: settings, max: 1 }, prepare });

test.each(['Pacific/Kiritimati', 'America/St_Johns', 'Asia/Kolkata'])(
  'under TimeZone %s, the stored instant is the one given, and is read as it',
  async (zone) => {
    const session = openWith(`-c TimeZone=${zone} -c DateStyle=SQL,DMY`);
    const dates = fc.date({ min: new Date('-000100-01-01T00:00Z'), max: new Date('2100-01-01'), noInvalidDate: true });
    await fc.assert(
      fc.asyncProperty(dates, fc.constantFrom('timestamptz', 'timestamp'), async (date, storeType) => {
        const codec = codecFor(property('timestamp', storeType));
        const sql = `select $1::${storeType}, (extract(epoch from $1::${storeType}) * 1000)::bigint`;
        const [text, epoch] = (await session.execute(sql, [codec.encode(date)])).rows[0]!;
        expect([Number(epoch), codec.decode(text!)]).toEqual([date.getTime(), date]);
      }),
      { seed: 11, numRuns: 200 },
    );
    expect(await roundTrip(session, property('dateOnly', 'date'), '2026-03-04')).toBe('2026-03-04');
  },
);

test('bytes are read under bytea_output = escape', async () => {
  const bytes = Uint8Array.from([92, 120, ...Array(256).keys()]);
  expect(await roundTrip(openWith('-c bytea_output=escape'), property('bytes', 'bytea'), bytes)).toEqual(bytes);
});

test('floats keep every digit under extra_float_digits = 0, also after the application resets it', async () => {
  const session = openWith('-c extra_float_digits=0');
  const sum = () => roundTrip(session, property('double', 'float8'), 0.1 + 0.2);
  expect(await sum()).toBe(0.30000000000000004);
  await session.executeScript('reset all');
  expect(await sum()).toBe(0.30000000000000004);
});

test('where a session setting cannot be relied on, rounded floats are refused with the remedy', async () => {
  const reading = openWith('-c extra_float_digits=-1', false).execute('select');
  await expect(reading).rejects.toThrow(ConfigurationError);
  await expect(reading).rejects.toThrow(/alter role/);
});

test.each(['14/03/2026', '03-14-2026', '14.03.2026 10:00:00 UTC', 'Sat Mar 14 10:00:00 2026 -03'])(
  'a date in another style, %s, is refused and not misread',
  (text) => {
    expect(() => codecFor(property('timestamp', 'timestamptz')).decode(text)).toThrow(/DateStyle/);
    expect(() => codecFor(property('dateOnly', 'date')).decode(text)).toThrow(/DateStyle/);
  },
);

test.each(['on', 'off'])('quoted text stays text under standard_conforming_strings = %s', async (setting) => {
  const session = openWith(`-c standard_conforming_strings=${setting}`);
  const odd = fc.array(fc.constantFrom("'", '"', '\\', ';', '--', '$1', 'é'), { minLength: 1 }).map((a) => a.join(''));
  await fc.assert(
    fc.asyncProperty(odd, async (text) => {
      const sql = `select to_json(t) from (select ${quoteLiteral(text)} as ${quoteIdentifier(text)}) t`;
      expect(JSON.parse((await scalar(session, sql))!)).toEqual({ [text]: text });
    }),
    { seed: 13 },
  );
  expect(() => quoteIdentifier('a\0')).toThrow(/NUL/);
});

import { Column, DbContext, Key, Optional } from 'keelson';
import { useDatabase } from '../support/database';

const day = (text: string) => new Date(`${text}T00:00:00Z`);

class Sailor {
  @Key() id!: number;
  @Column({ type: 'date' }) born!: Date;
  @Column({ type: 'date', default: day('2020-02-29') }) joined?: Date;
  @Optional() @Column() seenAt?: Date;
}

class Club extends DbContext {
  sailors = this.set(Sailor);
}

const t = useDatabase(Club);

/** A context whose connection is far to the west, where midnight UTC is the day before. */
function westward(): Club {
  const url = new URL(t.options().connection as string);
  url.searchParams.set('options', '-c TimeZone=Pacific/Honolulu');
  return new Club({ connection: url.href });
}

test('a Date at midnight UTC is stored as its day, and is read, compared and changed as that', async () => {
  const db = westward();
  const sailor = db.sailors.add({ born: day('1990-01-01'), seenAt: day('1990-01-01') });
  await db.saveChanges();
  expect(sailor.joined).toEqual(day('2020-02-29'));
  expect(await t.rows('select born::text, pg_typeof(born)::text from sailors')).toEqual([['1990-01-01', 'date']]);

  const other = westward();
  const read = await other.sailors.single((s) => s.born.eq(day('1990-01-01')));
  expect([read.born, await other.saveChanges()]).toEqual([day('1990-01-01'), 0]);
  expect(await other.sailors.count((s) => s.born.eq(s.seenAt))).toBe(1);
  read.born.setUTCDate(2);
  await other.saveChanges();
  expect(await other.sailors.select((s) => s.born).toArray()).toEqual([day('1990-01-02')]);
  await other.sailors.executeUpdate((s) => ({ born: s.seenAt }), { allRows: true });
  expect(await t.rows('select born::text from sailors')).toEqual([['1990-01-01']]);
});

test('a time of day is refused in a save and in a bulk write', async () => {
  const noon = new Date('1990-01-01T12:00:00Z');
  const db = t.open();
  const sailor = db.sailors.add({ born: noon, seenAt: noon });
  await expect(db.saveChanges()).rejects.toThrow(/Sailor\.born is stored as a date.*not at midnight UTC/);
  sailor.born = day('1980-01-01');
  await db.saveChanges();
  await expect(db.sailors.executeUpdate({ born: noon }, { allRows: true })).rejects.toThrow(/midnight UTC/);
  await expect(db.sailors.executeUpdate((s) => ({ born: s.seenAt }), { allRows: true })).rejects.toThrow(
    /Sailor\.born/,
  );
  expect(await t.rows('select born::text from sailors')).toEqual([['1980-01-01']]);
});

import { Column, ConcurrencyCheck, DbContext, Key, type ModelBuilder, Navigation, Optional, Owned } from 'keelson';
import { failureOf, useDatabase } from '../support/database';

@Owned()
class Visit {
  @Column() at!: Date;
}
class Page {
  @Key() id!: number;
  title = '';
  @Column() createdAt!: Date;
  @ConcurrencyCheck() editedAt!: Date;
  @Optional({ empty: null }) @Column({ type: 'jsonb' }) extra: unknown = null;
  @Column({ type: 'jsonb' }) figures: unknown = {};
  @Navigation(() => [Visit]) visits: Visit[] = [];
}
class Site extends DbContext {
  pages = this.set(Page);
  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Page).ownsMany('visits').toTable('visits');
  }
}

const { open, rows } = useDatabase(Site);
const AT = '2024-05-01 10:00:00.123456Z';
const inMilliseconds = () => new Date('2024-05-01T10:00:00.123Z');
const stored = () =>
  rows(
    `select title, to_char("createdAt", 'US'), to_char("editedAt", 'US'), extra::text, figures::text, to_char(at, 'US') from pages, visits`,
  );
const body = () => ({
  id: 1,
  title: 'b',
  createdAt: inMilliseconds(),
  editedAt: inMilliseconds(),
  figures: { ratio: 1.5 },
  visits: [{ at: inMilliseconds() }],
});

beforeEach(() =>
  rows(`insert into pages (title, "createdAt", "editedAt", extra, figures) values ('a', '${AT}', '${AT}', 'null', '{"ratio": 1.500}');
    insert into visits ("pageId", at) values (1, '${AT}')`),
);

test.each(['instance', 'body'])('an update from a detached %s keeps what its members cannot hold', async (kind) => {
  const db = open();
  db.pages.update(kind === 'body' ? body() : Object.assign(await db.pages.asNoTracking().single(), { title: 'b' }));
  await db.saveChanges();
  expect(await stored()).toEqual([['b', '123456', '123456', 'null', '{"ratio": 1.500}', '123456']]);
});

test('it still writes the values that differ', async () => {
  const db = open();
  db.pages.update({
    ...body(),
    createdAt: new Date(7),
    extra: [],
    figures: { ratio: 2 },
    visits: [{ at: new Date(8) }],
  });
  await db.saveChanges();
  expect(await stored()).toEqual([['b', '007000', '123456', '[]', '{"ratio": 2}', '008000']]);
});

test("a form's token is checked to the millisecond", async () => {
  const edit = async (editedAt: Date) => {
    const db = open();
    const page = await db.pages.single();
    db.entry(page).property('editedAt').originalValue = editedAt;
    page.title += '!';
    return db.saveChanges();
  };
  expect(await edit(inMilliseconds())).toBe(1);
  expect((await failureOf(edit(new Date(0)))).name).toBe('ConcurrencyError');
  const db = open();
  db.pages.remove(body());
  await db.saveChanges();
  expect(await rows('select id from pages')).toEqual([]);
});

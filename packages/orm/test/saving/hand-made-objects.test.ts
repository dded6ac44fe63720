import { Column, ConcurrencyError, DbContext, type ModelBuilder, Navigation, Optional } from 'keelson';
import { failureOf, useDatabase } from '../support/database';

class Folder {
  @Column() id!: number;
  @Column() @Optional() parentId?: number;
  @Column({ default: 'plain' }) tag!: string;
  @Navigation(() => Folder) @Optional() parent?: Folder;
}

class Filing extends DbContext {
  folders = this.set(Folder);

  protected override onModelCreating(model: ModelBuilder): void {
    model
      .entity(Folder)
      .hasOne((f) => f.parent)
      .withMany();
  }
}

const database = useDatabase(Filing);

beforeEach(async () => {
  await database.rows('drop schema public cascade; create schema public');
  await database.rows(database.open().database.createScript());
  await database.rows('create table archive (tag text)');
});

/** A class of its own has a model, and so plans, of its own. */
const openAfresh = (options = {}) =>
  new (class extends Filing {})({
    connection: {
      connectionString: database.options().connection as string,
      application_name: expect.getState().currentTestName?.slice(-60),
    },
    ...options,
  });

const divert = (event: string, row: string, ending = 'return null') =>
  database.rows(`create function divert() returns trigger language plpgsql as
      $$ begin insert into archive values (${row}.tag); ${ending}; end $$;
    create trigger divert before ${event} on folders for each row execute function divert()`);

describe('a save of one row that is skipped leaves nothing in its place', () => {
  const expectNothingSaved = async (db: Filing) => {
    for (const _ of ['first', 'again']) expect(await failureOf(db.saveChanges())).toBeInstanceOf(ConcurrencyError);
    expect(await database.rows('table archive')).toEqual([]);
  };

  test.each([true, false])('by a trigger on insert, with prepare at %s', async (prepare) => {
    await divert('insert', 'new');
    const db = openAfresh({ prepare });
    db.folders.add({ tag: 'a' });
    await expectNothingSaved(db);
  });

  test.each([
    ['update', 'RETURN\n NULL', (_: Filing, folder: Folder) => Object.assign(folder, { tag: 'b' })],
    [
      'update',
      'return case when false then new end',
      (_: Filing, folder: Folder) => Object.assign(folder, { tag: 'b' }),
    ],
    ['update', 'new := null; return new', (_: Filing, folder: Folder) => Object.assign(folder, { tag: 'b' })],
    ['delete', 'return new', (db: Filing, folder: Folder) => db.remove(folder)],
  ])('by a trigger on %s that ends in %j', async (event, ending, edit) => {
    await database.rows('insert into folders default values');
    await divert(event, 'old', ending);
    const db = openAfresh();
    edit(db, await db.folders.single());
    await expectNothingSaved(db);
  });

  test('by a trigger of a table that inherits from it', async () => {
    await divert('delete', 'old');
    await database.rows(`drop trigger divert on folders; create table heirs () inherits (folders);
      create trigger divert before delete on heirs for each row execute function divert();
      insert into heirs (id) values (1)`);
    const db = openAfresh();
    db.remove(await db.folders.single());
    await expectNothingSaved(db);
  });

  test('by being gone, under a trigger for the statement', async () => {
    await database.rows(`create function audit() returns trigger language plpgsql as
        $$ begin insert into archive values (tg_op); return null; end $$;
      create trigger audit after delete on folders execute function audit()`);
    const db = openAfresh();
    db.folders.remove({ id: 1 });
    await expectNothingSaved(db);
  });

  test('by a rule', async () => {
    await database.rows(`insert into folders default values;
      create rule divert as on update to folders do instead
        insert into archive values (new.tag) returning 1, 1, tag`);
    const db = openAfresh();
    (await db.folders.single()).tag = 'b';
    await expectNothingSaved(db);
  });
});

test('under a trigger that skips nothing, one row still takes one statement', async () => {
  await divert('insert', 'new', 'return new');
  const sent: string[] = [];
  const db = openAfresh({ log: ({ sql }: { sql: string }) => sent.push(sql.split(' ')[0]!) });
  db.folders.add({ tag: 'a' });
  await db.saveChanges();
  expect([sent, await database.rows('table archive')]).toEqual([['insert'], [['a']]]);
});

test('under a trigger that only might skip it, the row is saved once', async () => {
  await divert('insert', 'new', `if new.tag = 'skip' then return null; end if; return new`);
  const db = openAfresh();
  const folder = db.folders.add({ tag: 'a' });
  await db.saveChanges();
  expect([await database.rows('select id from folders'), await database.rows('table archive')]).toEqual([
    [[folder.id]],
    [['a']],
  ]);
});

test.each([
  ['its own sequence', `nextval('owned')`, [1, 2, 3]],
  ['another sequence', `nextval('other')`, [500, 501, 502]],
  ['an expression', `nextval('owned') * 100 + 7`, [107, 207, 307]],
])('a chain gets the keys of a hand-made default from %s', async (_, expression, keys) => {
  await database.rows(`alter table folders alter id drop identity;
    create sequence owned owned by folders.id; create sequence other start 500;
    alter table folders alter id set default ${expression}`);
  const db = openAfresh();
  const leaf = db.folders.add({ parent: { parent: {} } });
  await db.saveChanges();
  expect([leaf.id, leaf.parent!.id, leaf.parent!.parent!.id].sort()).toEqual(keys);
});

test('an import keeps the order of rows that point at each other, whichever members they set', async () => {
  await divert('insert', 'new', 'return new');
  const rows = [{ id: 1 }, { id: 2, parentId: 1, tag: 'own' }, { id: 3, parentId: 2 }];
  expect(await openAfresh().folders.executeInsert(rows)).toBe(3);
  expect(await database.rows('table archive')).toEqual([['plain'], ['own'], ['plain']]);
});

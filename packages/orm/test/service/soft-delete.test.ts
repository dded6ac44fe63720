import {
  Column,
  ConcurrencyError,
  type ConventionsBuilder,
  DbContext,
  DeleteBehavior,
  DeletedAt,
  Key,
  type ModelBuilder,
  Navigation,
  Optional,
  UniqueViolationError,
} from '@keelson/orm';
import { failureOf, useDatabase } from '../support/database';
import { App } from './tracker-app';

describe('an aggregate', () => {
  const { open, rows } = useDatabase(App);
  /** The keys of the deleted projects, tasks and comments. */
  const deleted = async () => {
    const lists = ['projects', 'tasks', 'comments'].map(
      (table) => `array(select id from ${table} where deleted_at is not null order by id)`,
    );
    return (await rows(`select ${lists}`))[0];
  };
  const trash = (db = open()) => db.projects.ignoreQueryFilters('softDelete').where({ id: 1 });

  beforeEach(async () => {
    const db = open();
    const task = (title: string) => ({ title, comments: [{ text: title }], tags: [{ label: title }] });
    db.projects.addRange([
      { name: 'First', tasks: [task('a'), task('b')] },
      { name: 'Second', tasks: [task('c')] },
    ]);
    await db.saveChanges();
  });

  const deletes: Record<string, (db: App) => Promise<unknown>> = {
    'remove of a lone entity': async (db) => db.remove(await db.projects.first()),
    'remove of a loaded graph': async (db) => db.remove(await db.projects.include('tasks.tags').first()),
    executeDelete: (db) => db.projects.orderBy('id').where({ name: 'First' }).take(1).executeDelete(),
    'setting the time': async (db) => Object.assign(await db.projects.first(), { deletedAt: new Date(1e12) }),
  };
  const restores: Record<string, (db: App) => Promise<unknown>> = {
    'a save': async (db) => Object.assign(await trash(db).single(), { deletedAt: null }),
    executeUpdate: (db) => trash(db).executeUpdate({ deletedAt: null }),
  };
  const pairs = Object.keys(deletes).flatMap((way) => Object.keys(restores).map((back) => [way, back]));

  test.each(pairs)('%s follows cascades, and %s undoes just that', async (way, back) => {
    await open().tasks.where({ id: 2 }).executeDelete();
    const [remover, restorer] = [open(), open()];
    await deletes[way]!(remover);
    await remover.saveChanges();
    expect(await deleted()).toEqual([[1], [1, 2], [1, 2]]);
    expect([await open().projects.find(1), await open().comments.count()]).toEqual([null, 1]);

    await restores[back]!(restorer);
    await restorer.saveChanges();
    expect(await deleted()).toEqual([[], [2], [2]]);
    expect((await open().projects.include('tasks.tags').first()).tasks).toMatchObject([{ tags: [{ label: 'a' }] }]);
  });

  test('a removed entity gets the time and leaves the tracker, and a rollback takes both back', async () => {
    const db = open();
    const project = db.remove(await db.projects.first());
    await failureOf(db.transaction(() => db.saveChanges().then(() => Promise.reject(new Error('no')))));
    expect([project.deletedAt, db.entry(project).state, await deleted()]).toEqual([null, 'Deleted', [[], [], []]]);
    expect(await db.saveChanges()).toBe(1);
    expect([[project.deletedAt, project.updatedAt]]).toEqual(
      await rows('select deleted_at, updated_at from projects where id = 1'),
    );
    expect(db.entry(project).state).toBe('Detached');
  });

  test('a child that is taken from its parent keeps its foreign key, and one that is moved is spared', async () => {
    const db = open();
    const [first, second] = await db.projects.include('tasks').orderBy('id').toArray();
    second!.tasks = [first!.tasks.pop()!];
    db.remove(first!);
    await db.saveChanges();
    expect(await deleted()).toEqual([[1], [1, 3], [1, 3]]);
    expect(await rows('select project_id from tasks order by id')).toEqual([[1], [2], [2]]);
  });

  test('a row that has been deleted since cannot be updated, or deleted again', async () => {
    const [editor, remover] = [open(), open()];
    (await editor.tasks.first()).title = 'late';
    remover.tasks.remove({ id: 1 });
    await open().tasks.where({ id: 1 }).executeDelete();
    expect(await failureOf(editor.saveChanges())).toBeInstanceOf(ConcurrencyError);
    expect(await failureOf(remover.saveChanges())).toBeInstanceOf(ConcurrencyError);
    expect(await open().tasks.ignoreQueryFilters().where({ id: 1 }).executeDelete()).toBe(0);
  });

  test('a conflict shows a row that has been deleted since as gone, so resolving it cannot restore it', async () => {
    const db = open();
    (await db.tasks.first()).title = 'late';
    await open().projects.where({ id: 1 }).executeDelete();
    const { entries }: ConcurrencyError = await failureOf(db.saveChanges());
    expect(await entries[0]?.getDatabaseValues()).toBeNull();
    expect(await db.entry(await trash(db).single()).getDatabaseValues()).not.toBeNull();
  });

  test.each<[string, (db: App) => unknown]>([
    ['add', (db) => db.comments.add({ text: 'x', taskId: 1 })],
    ['a move', async (db) => Object.assign(await db.tasks.single(), { projectId: 1 })],
    ['upsert', (db) => db.comments.upsert({ text: 'x', taskId: 1 })],
    ['executeUpdate', (db) => db.comments.where({ id: 3 }).executeUpdate({ taskId: 1 })],
    ['executeInsert', (db) => db.comments.executeInsert([{ text: 'x', taskId: 1 }])],
  ])('%s cannot put a row under a deleted parent', async (_, change) => {
    const db = open();
    await db.projects.where({ id: 1 }).executeDelete();
    await expect((async () => [await change(db), await db.saveChanges()])()).rejects.toThrow(/is not deleted/);
    expect(await rows('select task_id from comments where deleted_at is null')).toEqual([[3]]);
  });

  test('a deleted row may be imported under a deleted parent, and a child added in the save that restores it', async () => {
    const db = open();
    await db.projects.where({ id: 1 }).executeDelete();
    await db.comments.executeInsert([{ text: 'old', taskId: 1, deletedAt: new Date(0) }]);
    Object.assign(await trash(db).single(), { deletedAt: null }).tasks.push({ title: 'new' } as never);
    expect(await db.saveChanges()).toBe(2);
  });

  test('executeDelete still needs a filter, and can delete for good', async () => {
    await expect(open().projects.executeDelete()).rejects.toThrow(/executeDelete\(\) has no filter/);
    expect(await trash().executeDelete()).toBe(1);
    expect(await trash().executeDelete({ permanent: true })).toBe(1);
    expect(await rows('select count(*)::int from comments')).toEqual([[1]]);
  });
});

describe('other shapes', () => {
  class Folder {
    @Key() id!: number;
    @Column() name!: string;
    @DeletedAt() deletedAt?: Date;
    @Optional() parentId?: number;
    @Navigation(() => [Folder]) children: Folder[] = [];
    @Navigation(() => [Sleeve]) sleeves: Sleeve[] = [];
  }
  class Archive extends Folder {
    @Column() year!: number;
  }
  class Sleeve {
    @Key() id!: number;
    @Column() folderId!: number;
    @Navigation(() => [Sheet]) sheets: Sheet[] = [];
  }
  class Sheet {
    @Key() id!: number;
    @Column() sleeveId!: number;
    @DeletedAt() deletedAt?: Date;
  }
  class Shortcut {
    @Key() id!: number;
    @Optional() folderId?: number;
    @Optional() @Navigation(() => Folder) folder?: Folder;
  }
  class Drive extends DbContext {
    folders = this.set(Folder);
    archives = this.set(Archive);
    sleeves = this.set(Sleeve);
    sheets = this.set(Sheet);
    shortcuts = this.set(Shortcut);

    protected override configureConventions(conventions: ConventionsBuilder): void {
      conventions.useNaming('snake_case');
    }

    protected override onModelCreating(model: ModelBuilder): void {
      const folder = model.entity(Folder).useTptMappingStrategy();
      folder.hasMany('children').withOne().hasForeignKey('parentId').onDelete(DeleteBehavior.Cascade);
      folder.hasIndex('name').isUnique().hasFilter('deleted_at is null');
    }
  }
  const { open, rows } = useDatabase(Drive);

  beforeEach(async () => {
    const db = open();
    const leaf = { name: 'leaf', sleeves: [{ sheets: [{}] }] };
    db.shortcuts.add({
      folder: db.archives.add({ name: 'root', year: 1, children: [{ name: 'mid', children: [leaf] }] }),
    });
    await db.saveChanges();
  });

  test.each([true, false])('rows without the member stay, and are passed through (loaded: %s)', async (isLoaded) => {
    await rows(`update folders set parent_id = (select id from folders where name = 'leaf') where name = 'root'`);
    const db = open();
    if (isLoaded) await Promise.all([db.folders.include('sleeves.sheets').toArray(), db.shortcuts.toArray()]);
    db.remove(await db.archives.single());
    await db.saveChanges();
    expect(await db.saveChanges()).toBe(0);
    const other = open();
    expect([await other.folders.count(), await other.sleeves.count(), await other.sheets.count()]).toEqual([0, 1, 0]);
    expect(await rows('select folder_id is not null, (select year from archives) from shortcuts')).toEqual([[true, 1]]);
  });

  test('the cascade of a parent that is deleted for good takes its children for good', async () => {
    const db = open();
    db.remove(await db.sleeves.include('sheets').single());
    await db.saveChanges();
    expect(await rows('select id from sheets')).toEqual([]);
  });

  test('a filtered unique index frees the name, in the same save too', async () => {
    const db = open();
    db.folders.add({ name: 'leaf' });
    db.remove(await db.folders.where({ name: 'leaf' }).single());
    await db.saveChanges();
    const all = open().folders.ignoreQueryFilters().where({ name: 'leaf' });
    expect(await failureOf(all.executeUpdate({ deletedAt: null as never }))).toBeInstanceOf(UniqueViolationError);
    expect(await open().sheets.count()).toBe(0);
  });

  test('an upsert that finds a deleted row restores it', async () => {
    const { id, sleeveId } = await open().sheets.single();
    await open().sheets.where({ id }).executeDelete();
    await open().sheets.upsert({ id, sleeveId });
    expect(await open().sheets.count()).toBe(1);
  });
});

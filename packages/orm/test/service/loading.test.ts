import { DbContext, Deferred, DeletedAt, Key, QueryError } from '@keelson/orm';
import { useDatabase } from '../support/database';
import { App } from './tracker-app';

const { open, options, rows, sent } = useDatabase(App);

beforeEach(async () => {
  const db = open();
  db.projects.add({ name: 'Pier', notes: 'long', owner: { name: 'Ann' }, tasks: [{ title: 'a' }, { title: 'b' }] });
  db.projects.add({ name: 'Empty' });
  await db.saveChanges();
  sent();
});

describe('a deferred member', () => {
  const stored = async () => (await rows('select notes from projects where id = 1')).flat();

  test('is read only by a query that includes or selects it', async () => {
    const db = open();
    const plain = [await db.projects.first(), await db.projects.asNoTracking().first(), await open().projects.find(1)];
    expect(plain.map((project) => project?.notes)).toEqual([undefined, undefined, undefined]);
    expect(sent().join()).not.toContain('notes');
    expect(await db.projects.select((p) => p.notes).first()).toBe('long');
    expect((await db.tasks.asNoTracking().include('project.notes').first()).project.notes).toBe('long');
    expect(await db.projects.include('notes').first()).toBe(plain[0]);
    expect([plain[0]?.notes, db.changeTracker.hasChanges()]).toEqual(['long', false]);
  });

  test('is never written back as empty', async () => {
    const changes: ((db: App) => unknown)[] = [
      async (db) => Object.assign(await db.projects.first(), { name: 'Quay' }),
      async (db) => db.update(await db.projects.asNoTracking().first()),
      async (db) =>
        db.entry(await db.projects.first()).currentValues.setValues(await db.projects.asNoTracking().first()),
      async (db) => db.projects.upsert(await db.projects.asNoTracking().first()),
      async (db) => db.entry(await db.projects.include('notes').first()).reload(),
      async (db) => db.projects.merge(db.toJson(await db.projects.first())),
    ];
    for (const change of changes) {
      const db = open();
      await change(db);
      await db.saveChanges();
      expect(await stored()).toEqual(['long']);
    }
  });

  test.each(['short', null])('can be set to %j without being read, and an include keeps that', async (notes) => {
    const db = open();
    Object.assign(await db.projects.first(), { notes });
    await db.projects.include('notes').first();
    await db.saveChanges();
    expect(await stored()).toEqual([notes]);
  });

  test('can be cleared without being read, by a body too', async () => {
    const db = open();
    await db.projects.merge({ id: 1, notes: null });
    expect([await db.saveChanges(), await db.saveChanges(), await stored()]).toEqual([1, 0, [null]]);
  });
});

describe.each(['asTracking', 'asNoTracking'] as const)('strictLoading, %s', (mode) => {
  const strict = () => new App({ ...options(), strictLoading: true });

  test('reading what was not loaded is an error that names the include', async () => {
    const db = strict();
    const [pier, empty] = await db.projects[mode]().orderBy('id').toArray();
    expect(() => pier?.tasks).toThrow(QueryError);
    expect(() => pier?.tasks).toThrow("include('tasks')");
    expect(() => pier?.owner).toThrow("include('owner')");
    expect(empty?.owner).toBeUndefined();
    expect(JSON.parse(JSON.stringify(db.toJson(pier))).name).toBe('Pier');
  });

  test('what is included or assigned can be read', async () => {
    const db = strict();
    const [pier, empty] = await db.projects[mode]().include('tasks').include('owner').orderBy('id').toArray();
    expect([pier?.tasks.length, pier?.owner?.name, empty?.tasks]).toEqual([2, 'Ann', []]);
    const task = pier!.tasks[0]!;
    expect(() => task.tags).toThrow(QueryError);
    task.tags = [];
    expect(task.tags).toEqual([]);
  });
});

test('under strictLoading, a collection with only the children that are tracked is not loaded', async () => {
  const db = new App({ ...options(), strictLoading: true });
  const task = await db.tasks.first();
  const project = await db.projects.first();
  expect(task.project).toBe(project);
  db.tasks.add({ title: 'c', project });
  project.name = 'Quay';
  expect(await db.saveChanges()).toBe(2);
  expect(() => project.tasks).toThrow(QueryError);
  await db.entry(project).collection('tasks').load();
  expect(project.tasks.map(({ title }) => title).sort()).toEqual(['a', 'b', 'c']);
});

describe('a retried transaction', () => {
  class Note {
    @Key() id!: number;
    @Deferred() text!: string;
    @DeletedAt() deletedAt?: Date;
  }
  class Desk extends DbContext {
    notes = this.set(Note);
  }
  const desk = useDatabase(Desk);

  test('reads again what was read before it, deferred and softly deletable alike', async () => {
    await desk.rows(`insert into notes (text) values ('a')`);
    const db = desk.open();
    const note = await db.notes.include('text').single();
    let attempts = 0;
    const append = async () => {
      await db.notes.count();
      if (attempts++ === 0) await desk.rows(`update notes set text = text || 'b'`);
      note.text += 'c';
      await db.saveChanges();
    };
    await db.transaction(append, { isolationLevel: 'repeatable read', retry: true });
    expect(await desk.rows('select text from notes')).toEqual([['abc']]);
  });
});

test('a request cannot sort by a hidden member, whose values a cursor would give away', async () => {
  const name: string = 'passwordHash';
  await expect(open().users.orderBy(name).page({ size: 1 })).rejects.toThrow(/hidden/);
});

import { Column, DbContext, Key, type ModelBuilder, Navigation } from '@keelson/orm';
import { useDatabase } from '../support/database';
import { Address, App, User } from './tracker-app';

describe('an aggregate', () => {
  const { open } = useDatabase(App);

  beforeEach(async () => {
    const db = open();
    const owner = { name: 'Ann', passwordHash: 'secret' };
    const address = { city: 'Oslo', doorCode: '1234' };
    db.projects.add({ name: 'Pier', views: 2n ** 60n, owner, address, tasks: [{ title: 'Dredge' }] });
    db.projects.add({ name: 'Empty' });
    await db.saveChanges();
  });

  test('a navigation that the tracker connected, and nobody included, is left out', async () => {
    const db = open();
    await db.users.toArray();
    await db.tasks.toArray();
    const project = await db.projects.first();
    expect([project.owner?.name, project.tasks.length]).toEqual(['Ann', 1]);
    const json = db.toJson(project);
    expect(json).toMatchObject({ views: '1152921504606846976', createdAt: project.createdAt.toISOString() });
    expect(Object.keys(json).filter((name) => ['owner', 'tasks', 'orgId'].includes(name))).toEqual([]);
    expect(json.address).toEqual({ city: 'Oslo' });
    db.remove(project);
    await db.saveChanges();
    expect(db.toJson(project)).not.toHaveProperty('tasks');
  });

  test.each(['asTracking', 'asNoTracking'] as const)('%s: what is included is there, empty or not', async (mode) => {
    const db = open();
    const [pier, empty] = db.toJson(
      await db.projects[mode]().include('tasks').include('owner').orderBy('id').toArray(),
    );
    expect(pier?.owner).toEqual({ id: 1, name: 'Ann' });
    expect(pier?.tasks).toEqual([{ id: 1, title: 'Dredge', hours: 0, priority: 0, deletedAt: null, projectId: 1 }]);
    expect(empty).toMatchObject({ tasks: [], owner: null });
  });

  test('what was given to add is there, and what its foreign keys led to is not', async () => {
    const db = open();
    await db.users.toArray();
    const project = db.projects.add({ name: 'New', ownerId: 1, tasks: [{ title: 'First', tags: [] }] });
    await db.saveChanges();
    expect(db.toJson(project).tasks).toMatchObject([{ title: 'First', tags: [] }]);
    expect(db.toJson(project)).not.toHaveProperty('owner');
    expect(db.toJson(project.tasks[0])).not.toHaveProperty('project');
  });

  test('hidden members stay out inside pages, projections and subclasses', async () => {
    class Admin extends User {}
    const db = open();
    const value = {
      page: await db.users.page({ size: 1 }),
      projected: await db.projects.select((p) => ({ owner: p.owner, address: p.address })).toArray(),
      made: [
        Object.assign(new Admin(), { passwordHash: 'secret' }),
        Object.assign(new Address(), { doorCode: '1234' }),
      ],
    };
    expect(JSON.stringify(db.toJson(value))).toMatch(/Ann.*Ann.*Oslo/);
    expect(JSON.stringify(db.toJson(value))).not.toMatch(/secret|1234|orgId/);
  });

  test('other values get their JSON forms, or a clear error', () => {
    const db = open();
    const times = [new Date(0), new Date(-1e14), new Date(8e15), new Date(1_773_000_000_123)];
    expect(db.toJson(times)).toEqual(times.map((time) => time.toISOString()));
    expect(db.toJson([1n, Number.NaN, new Uint8Array([1, 2, 3]), undefined])).toEqual(['1', 'NaN', 'AQID', null]);
    const cycle: unknown[] = [];
    cycle.push(cycle);
    expect(() => db.toJson(cycle)).toThrow(/hold themselves/);
    expect(() => db.toJson({ rows: new Map() })).toThrow(/Map/);
    expect(() => db.toJson(db.projects)).toThrow(/Await it/);
  });
});

describe('a graph that leads round to itself', () => {
  class Person {
    @Key() id!: number;
    @Column() name!: string;
    @Navigation(() => [Person]) friends: Person[] = [];
  }
  class People extends DbContext {
    people = this.set(Person);
    protected override onModelCreating(model: ModelBuilder): void {
      model.entity(Person).hasMany('friends').withMany();
    }
  }
  const { open } = useDatabase(People);
  const person = (name: string): Person => Object.assign(new Person(), { name });

  test('each link is written once', async () => {
    const writer = open();
    const all = Array.from({ length: 30 }, (_, at) => person(`p${at}`));
    for (const each of all) each.friends = all.filter((other) => other !== each);
    writer.addRange(all);
    await writer.saveChanges();
    const db = open();
    const people = await db.people.include('friends').toArray();
    expect(JSON.stringify(db.toJson(people)).match(/name/g)).toHaveLength(30 + 30 * 29);
    expect(JSON.stringify(db.toJson(people[0])).match(/name/g)).toHaveLength(1 + 30 * 29);
  });

  test('a long chain needs no deep stack', () => {
    const chain = Array.from({ length: 50_000 }, () => person('link'));
    for (const [at, each] of chain.entries()) each.friends = chain.slice(at + 1, at + 2);
    let length = 0;
    for (let json = open().toJson(chain[0]); json; json = json.friends?.[0]) length++;
    expect(length).toBe(50_000);
  });
});

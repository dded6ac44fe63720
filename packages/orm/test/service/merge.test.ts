import { ConcurrencyError, ValidationError } from '@keelson/orm';
import { failureOf, useDatabase } from '../support/database';
import { App, overTheWire, Priority } from './tracker-app';

const { open, options, rows, sent } = useDatabase(App);
const include = ['tasks', 'tasks.tags', 'owner'];

async function save(body: unknown, db = open()): Promise<any> {
  const project = await db.projects.merge(body, { include });
  await db.saveChanges();
  return overTheWire(db.toJson(project));
}

async function failuresOf(body: unknown, more = {}): Promise<string[]> {
  const db = open();
  const error = await failureOf(db.projects.merge(body, { include, ...more }));
  expect(error).toBeInstanceOf(ValidationError);
  expect(db.changeTracker.hasChanges()).toBe(false);
  return (error as ValidationError).failures.map(({ member, rule }) => `${member} ${rule}`);
}

const full = {
  name: 'Harbour',
  budget: '12345678.90',
  views: '9007199254740993',
  startsAt: '2026-03-14T08:30:00.000Z',
  logo: 'AQID',
  extra: { any: [1, null, 'thing'] },
  address: { city: 'Oslo' },
  milestones: [{ title: 'Open', due: '2026-05-01T00:00:00.000Z' }],
  owner: { id: 1 },
  tasks: [
    { title: 'Dredge', priority: Priority.High, tags: [{ id: 1 }] },
    { title: 'Paint', hours: 3 },
  ],
};

beforeEach(async () => {
  await rows(
    `insert into users (org_id, name, password_hash) values (1, 'Ann', 'secret'), (2, 'Bo', 'x'), (1, 'Cy', 'x')`,
  );
  await rows(`insert into tags (org_id, label) values (1, 'wet'), (1, 'dry'), (2, 'theirs')`);
});

test('a body without a key adds an aggregate, converting each JSON form', async () => {
  expect(await save(full)).toMatchObject({ ...full, id: 1, owner: { id: 1, name: 'Ann' } });
  expect(await rows('select org_id, views, budget, logo from projects')).toEqual([
    [1, '9007199254740993', '12345678.90', Buffer.from([1, 2, 3])],
  ]);
  expect(await rows('select title, priority, org_id from tasks order by id')).toEqual([
    ['Dredge', 'High', 1],
    ['Paint', 'Low', 1],
  ]);
});

test('what toJson gave can be sent back, and writes nothing', async () => {
  const json = await save(full);
  sent();
  expect(await save(json)).toEqual(json);
  expect(sent().filter((sql) => !sql.startsWith('select'))).toEqual([]);
});

test('an absent member stays, null clears one, and children are changed, added and removed', async () => {
  await save(full);
  await rows(`update projects set address_door_code = '1234'`);
  const json = await save({
    id: 1,
    budget: null,
    address: { street: 'Kaia' },
    tasks: [{ id: 1, hours: 8, tags: [2] }, { title: 'Light' }],
  });
  expect(json).toMatchObject({
    name: 'Harbour',
    address: { city: 'Oslo', street: 'Kaia' },
    milestones: full.milestones,
  });
  expect(json.tasks).toMatchObject([
    { id: 1, title: 'Dredge', hours: 8, tags: [{ label: 'dry' }] },
    { id: 3, title: 'Light', tags: [] },
  ]);
  expect(await rows('select budget, address_door_code from projects')).toEqual([[null, '1234']]);
  expect(
    await open()
      .tasks.orderBy('id')
      .select((t) => t.id)
      .toArray(),
  ).toEqual([1, 3]);
});

test('every bad value is reported with its path', async () => {
  expect(
    await failuresOf({
      name: 'x',
      budget: 19.99,
      views: '1.5',
      startsAt: '2026-02-30T00:00:00Z',
      logo: 'not base64!',
      nmae: 1,
      address: {},
      milestones: [{ title: 'a\0', due: '2026-03-14T08:30:00' }],
      tasks: [{ hours: 101, priority: 7, tags: [{}, 99] }, 'text', { title: null, tags: null }],
    }),
  ).toEqual([
    'name minLength',
    'budget value',
    'views value',
    'startsAt value',
    'logo value',
    'nmae unknown',
    'address.city required',
    'milestones[0].title value',
    'milestones[0].due value',
    'tasks[0].hours range',
    'tasks[0].priority value',
    'tasks[0].tags[0] required',
    'tasks[0].title required',
    'tasks[1] value',
    'tasks[2].title required',
    'tasks[2].tags value',
    'tasks[0].tags[1] notFound',
  ]);
});

test.each([null, [], 'text', 7])('%j is no body', async (body) => {
  expect(await failuresOf(body)).toEqual([' value']);
});

test('names that every object inherits are unknown members', async () => {
  const body = JSON.parse('{"name":"ok","__proto__":{"orgId":2},"constructor":1}');
  expect(await failuresOf(body)).toEqual(['__proto__ unknown', 'constructor unknown']);
});

test('hidden, generated and timestamp members, linked rows and unnamed navigations are never written', async () => {
  const { createdAt } = await save(full);
  const longAgo = '2001-01-01T00:00:00Z';
  const json = await save({
    id: 1,
    orgId: 2,
    createdAt: longAgo,
    updatedAt: longAgo,
    deletedAt: longAgo,
    owner: { id: 1, name: 'Eve', passwordHash: 'mine' },
    tasks: [{ id: 1, comments: [{ text: 'hi' }], project: { name: 'other' } }, { id: 2 }],
  });
  expect(json).toMatchObject({ createdAt, updatedAt: createdAt, deletedAt: null, name: 'Harbour' });
  expect(await rows('select name, password_hash from users where id = 1')).toEqual([['Ann', 'secret']]);
  expect(await rows('select org_id, (select count(*)::int from comments) from projects')).toEqual([[1, 0]]);
});

test('a row that a filter hides is like one that does not exist', async () => {
  await save(full);
  await save({ name: 'Theirs' }, new App(options(), 2));
  expect(await failuresOf({ id: 2, name: 'Mine' })).toEqual([' notFound']);
  expect(await failuresOf({ id: 1, owner: { id: 2 } })).toEqual(['owner notFound']);
  expect(await failuresOf({ id: 1, ownerId: 2 })).toEqual(['ownerId notFound']);
  expect(await failuresOf({ id: 1, tasks: [{ id: 1, tags: [3] }] })).toEqual(['tasks[0].tags[0] notFound']);
});

test('a child of another parent, or one that is there twice, is refused', async () => {
  await save(full);
  await save({ name: 'Second', tasks: [{ title: 'Own' }] });
  expect(await failuresOf({ id: 2, tasks: [{ id: 1 }] })).toEqual(['tasks[0] notFound']);
  expect(await failuresOf({ name: 'New', tasks: [{ id: 1 }] })).toEqual(['tasks[0] notFound']);
  expect(await failuresOf({ id: 2, tasks: [{ id: 3, projectId: 1 }] })).toEqual(['tasks[0].projectId value']);
  expect(await failuresOf({ id: 2, tasks: [{ id: 3 }, { id: 3 }] })).toEqual(['tasks[1] duplicate']);
});

test('a client may change a reference or its foreign key, but not both differently', async () => {
  const json = await save(full);
  expect(await failuresOf({ ...json, ownerId: 3, owner: null })).toEqual(['ownerId value']);
  const second = await save({ ...json, ownerId: 3 });
  expect(second.owner.name).toBe('Cy');
  expect(await save({ ...second, owner: { id: 1 } })).toMatchObject({ ownerId: 1 });
});

test('a stale version is a conflict, also when only children differ', async () => {
  const json = await save(full);
  const edit = (title: string): unknown => ({ ...json, tasks: [{ id: 1, title }, { id: 2 }] });
  const [early, late] = [open(), open()];
  await late.projects.merge(edit('Late'), { include });
  expect((await save(edit('Early'), early)).version).not.toBe(json.version);

  expect(await failureOf(late.saveChanges())).toBeInstanceOf(ConcurrencyError);
  expect(await failureOf(save(edit('Later')))).toBeInstanceOf(ConcurrencyError);
  expect(await rows('select title from tasks where id = 1')).toEqual([['Early']]);
});

test('for, pick and omit narrow what a body can do', async () => {
  await save(full);
  const db = open();
  const copy = await db.projects.merge({ id: 1, name: 'Copy', budget: '1' }, { for: 'create', omit: ['budget'] });
  const first = await db.projects.merge(
    { id: 1, name: 'Renamed', budget: '2', tasks: [{ id: 1, title: 'No', hours: 5 }] },
    { for: 'update', include: ['tasks'], pick: ['name', 'tasks.hours'] },
  );
  await db.saveChanges();
  expect(copy).toMatchObject({ id: 2, budget: null });
  expect(first).toMatchObject({ name: 'Renamed', budget: full.budget, tasks: [{ title: 'Dredge', hours: 5 }] });
  expect(await failuresOf({ name: 'Which' }, { for: 'update' })).toEqual([' required']);
});

test('what pick and omit leave out cannot be reached another way', async () => {
  await save(full);
  expect(await failuresOf({ id: 1, address: null }, { omit: ['address.city'] })).toEqual(['address required']);
  expect(await failuresOf({ id: 1, address: null }, { pick: ['address.street'] })).toEqual(['address required']);
  expect((await open().projects.merge({ id: 1, ownerId: 3 }, { omit: ['owner'] })).ownerId).toBe(1);
});

test.each([
  [{ include: ['owner'], omit: ['ownerId'] }, /Keep one/],
  [{ includes: ['tasks'] }, /Did you mean 'include'/],
  [{ omit: ['bugdet'] }, /Did you mean 'budget'/],
  [{ include: ['name'] }, /not a navigation/],
  [{ include: ['tasks.tags.label'] }, /set by key alone/],
  [{ include: ['tasks.project'] }, /leads back to the parent/],
  [{ pick: ['orgId'] }, /hidden/],
  [{ omit: ['milestones.due'] }, /would be lost/],
])('the options %j are refused', async (wrong, message) => {
  await expect(open().projects.merge({}, wrong as never)).rejects.toThrow(message);
});

test('a body past the limits is refused', async () => {
  const tasks = Array.from({ length: 10_000 }, () => ({ title: 'x' }));
  expect(await failuresOf({ name: 'Big', tasks })).toEqual([' limit']);
  expect(await failuresOf(full, { maxObjects: 3 })).toEqual([' limit']);
  const extra = JSON.parse(`${'['.repeat(100_000)}${']'.repeat(100_000)}`);
  expect(await failuresOf({ name: 'Deep', extra })).toEqual(['extra limit']);
});

test('NaN is refused, unless it is what is stored', async () => {
  await save(full);
  expect(await failuresOf({ id: 1, budget: 'NaN' })).toEqual(['budget value']);
  await rows(`update projects set budget = 'NaN'`);
  expect(await save({ id: 1, budget: 'NaN', name: 'Kept' })).toMatchObject({ budget: 'NaN', name: 'Kept' });
});

test('the number of statements does not grow with the number of children', async () => {
  const statementsFor = async (count: number): Promise<number> => {
    const fresh = Array.from({ length: count }, (_, at) => ({ title: `t${at}`, tags: [1] }));
    const json = await save({ name: 'Sized', tasks: [...fresh, ...fresh] });
    const changed = json.tasks.slice(count).map(({ id }: { id: number }) => ({ id, hours: 1, tags: [2] }));
    sent();
    await save({ ...json, tasks: [...changed, ...fresh] });
    return sent().length;
  };
  expect(await statementsFor(300)).toBe(await statementsFor(3));
});

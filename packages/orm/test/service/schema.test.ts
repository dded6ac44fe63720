import { sValidator } from '@hono/standard-validator';
import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import { Hono } from 'hono';
import { useDatabase } from '../support/database';
import { App } from './tracker-app';

const { open, rows } = useDatabase(App);
const include = ['tasks', 'tasks.tags', 'owner'];
const create = new App().projects.schema({ for: 'create', include });
const update = new App().projects.schema({ for: 'update', include });

test("Hono's validator takes a schema, and merge takes what that gives", async () => {
  const app = new Hono().post('/', sValidator('json', create), async (c) => {
    const body = c.req.valid('json');
    const startsAt: Date | undefined = body.startsAt;
    const db = open();
    const project = await db.projects.merge(body, { include });
    await db.saveChanges();
    return c.json({ id: project.id, year: startsAt?.getUTCFullYear() });
  });
  const post = async (body: object): Promise<unknown> => {
    const headers = { 'content-type': 'application/json' };
    return (await app.request('/', { method: 'POST', headers, body: JSON.stringify(body) })).json();
  };

  const good = { id: 77, name: 'Pier', views: '5', startsAt: '2026-01-01T12:00:00+01:00', tasks: [{ title: 'a' }] };
  expect(await post(good)).toEqual({ id: 1, year: 2026 });
  expect(await rows('select views, starts_at from projects')).toEqual([['5', new Date('2026-01-01T11:00:00Z')]]);
  expect(await post({ tasks: [{ title: 1 }] })).toMatchObject({
    success: false,
    error: [
      { path: ['tasks', 0, 'title'], message: 'Task.title must be a string.' },
      { path: ['name'], message: 'Project.name is required, but has no value.' },
    ],
  });
});

test('the output leaves out what no body may write', () => {
  const schema: StandardSchemaV1 & StandardJSONSchemaV1 = create;
  const body = { id: 1, name: 'Pier', orgId: 2, createdAt: 'whenever', owner: 3 };
  expect(schema['~standard'].validate(body)).toEqual({ value: { name: 'Pier', owner: { id: 3 } } });
});

const bodies: [object, boolean, boolean][] = [
  [{ name: 'Pier' }, true, true],
  [{}, false, true],
  [{ name: 'P' }, false, false],
  [{ name: 'x'.repeat(21) }, false, false],
  [{ name: null }, false, false],
  [{ name: 'Pier', budget: null, owner: null, address: null, extra: null }, true, true],
  [{ name: 'Pier', budget: 1 }, false, false],
  [{ name: 'Pier', budget: 'NaN' }, false, false],
  [{ name: 'Pier', views: '1e3' }, false, false],
  [{ name: 'Pier', ownerId: 2 ** 31 }, false, false],
  [{ name: 'Pier', startsAt: '2026-02-30T00:00:00Z' }, false, false],
  [{ name: 'Pier', startsAt: '2026-02-28T00:00:00Z', createdAt: 'ignored', extra: [{}] }, true, true],
  [{ name: 'Pier', colour: 'red' }, false, false],
  [{ name: 'Pier', address: { street: 'Kaia' } }, false, true],
  [{ name: 'Pier', milestones: [{ title: 'Open' }] }, false, false],
  [{ name: 'Pier', tasks: [{ id: 1 }] }, false, true],
  [{ name: 'Pier', tasks: [{ hours: 1 }] }, false, false],
  [{ name: 'Pier', tasks: [{ title: 'a', hours: 101 }] }, false, false],
  [{ name: 'Pier', tasks: [{ title: 'a', priority: 2 }] }, false, false],
  [{ name: 'Pier', tasks: [{ title: 'a', priority: 1, tags: [1, { id: 2, label: 'x' }] }] }, true, true],
  [{ name: 'Pier', tasks: [{ title: 'a', tags: [{}] }] }, false, false],
  [{ name: 'Pier', tasks: null }, false, false],
];

test.each([
  ['draft-2020-12', Ajv2020],
  ['draft-07', Ajv],
  ['openapi-3.0', Ajv],
])('Ajv judges bodies by the %s schema as validate does', (target, Validator) => {
  const ajv = addFormats(new Validator({ strictTypes: false })).addFormat('byte', true);
  for (const [at, { '~standard': schema }] of [create, update].entries()) {
    const json = schema.jsonSchema.input({ target });
    const byAjv = ajv.compile(json);
    const verdicts = bodies.map(([body]) => [body, byAjv(body), schema.validate(body).issues === undefined]);
    expect(verdicts).toEqual(bodies.map(([body, ...valid]) => [body, valid[at], valid[at]]));
    expect(JSON.stringify(json)).not.toMatch(/orgId|doorCode/);
  }
});

test('a schema needs its purpose, and a dialect that it knows', () => {
  expect(() => new App().projects.schema({} as never)).toThrow(/for: 'create'/);
  expect(() => create['~standard'].jsonSchema.output({ target: 'draft-04' })).toThrow(/draft-07/);
});

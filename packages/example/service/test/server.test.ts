import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createTestDatabase, type TestDatabase } from 'keelson/testing';
import { migrations } from '../migrations/index.js';
import { Marina } from '../src/marina.js';
import { createMarinaServer } from '../src/server.js';

let database: TestDatabase;
let server: Server;

beforeAll(async () => {
  // A migrated database for this file alone, cloned from a template.
  database = await createTestDatabase({ context: Marina, migrations });
  server = createMarinaServer(database.url).listen(0, '127.0.0.1');
  await once(server, 'listening');
});

afterAll(async () => {
  server.close();
  await database.drop();
});

async function call(method: string, path: string, body?: object) {
  const { port } = server.address() as AddressInfo;
  const response = await fetch(`http://127.0.0.1:${port}/clubs/${path}`, { method, body: JSON.stringify(body) });
  return { status: response.status, body: await response.json() };
}

const register = async (club: number, boat: object) => (await call('POST', `${club}/boats`, boat)).body;
const names = async (path: string) => (await call('GET', path)).body.map(({ name }: { name: string }) => name);

test('a boat is edited with its sails, and an edit of an older version is refused', async () => {
  const boat = await register(1, { name: 'Tern', sails: [{ kind: 'main', area: 31.5 }] });
  const edited = await call('PATCH', `1/boats/${boat.id}`, {
    ...boat,
    sails: [...boat.sails, { kind: 'jib', area: 18 }],
  });
  expect(edited.body.sails).toMatchObject([{ id: boat.sails[0].id }, { kind: 'jib', boatId: boat.id }]);
  expect(edited.body).not.toHaveProperty('clubId');
  expect((await call('PATCH', `1/boats/${boat.id}`, { ...boat, name: 'Late' })).status).toBe(409);
});

test('an invalid boat is refused with every reason, and nothing is stored', async () => {
  const { status, body } = await call('POST', '1/boats', { name: 'Wreck', sails: [{ kind: 'bedsheet', area: 0 }] });
  expect(status).toBe(422);
  expect(body.failures).toMatchObject([{ member: 'sails[0].kind' }, { member: 'sails[0].area' }]);
  expect(await names('1/boats')).not.toContain('Wreck');
});

test("a club cannot see, edit, delete or book another's boat", async () => {
  const { id } = await register(1, { name: 'Skua' });
  expect(await names('2/boats')).not.toContain('Skua');
  expect((await call('PATCH', `2/boats/${id}`, { name: 'Ours' })).status).toBe(404);
  expect((await call('DELETE', `2/boats/${id}`)).status).toBe(404);
  expect((await call('POST', '2/bookings', { boatId: id, berthCode: 'C1', night: '2027-01-01' })).status).toBe(422);
});

test('the policy holds where the filters do not reach', async () => {
  await register(1, { name: 'Fulmar' });
  await using db = Marina.forClub(database.url, 2);
  expect(await db.boats.ignoreQueryFilters().any((b) => b.name.eq('Fulmar'))).toBe(false);
  expect(await db.sql`delete from marina.boats where name = 'Fulmar' returning id`).toEqual([]);
  expect(await names('1/boats')).toContain('Fulmar');
});

test('a deleted boat is not listed, and gives up its name', async () => {
  const { id } = await register(1, { name: 'Auk', sails: [{ kind: 'main', area: 9 }] });
  expect((await call('POST', '1/boats', { name: 'Auk' })).status).toBe(409);
  expect((await call('DELETE', `1/boats/${id}`)).status).toBe(200);
  expect(await names('1/boats')).not.toContain('Auk');
  expect((await call('POST', '1/boats', { name: 'Auk' })).status).toBe(201);
});

test('a search finds other forms of a word, and leaves out what follows a minus', async () => {
  await register(1, { name: 'Eider', description: 'Raced around the islands' });
  await register(1, { name: 'Scoter', description: 'A wooden racing boat' });
  expect(await names('1/boats?search=races+-wooden')).toEqual(['Eider']);
});

test('of several requests for one berth and night, exactly one wins', async () => {
  const booking = { boatId: (await register(1, { name: 'Petrel' })).id, berthCode: 'A1', night: '2027-06-01' };
  const replies = await Promise.all([1, 2, 3, 4].map(() => call('POST', '1/bookings', booking)));
  expect(replies.map(({ status }) => status).sort()).toEqual([201, 409, 409, 409]);
});

test("the report sums the club's own nights by month, at the berth's rate", async () => {
  const { id } = await register(2, { name: 'Gannet' });
  for (const night of ['2027-05-31', '2027-06-01', '2027-06-02']) {
    await call('POST', '2/bookings', { boatId: id, berthCode: 'C1', night, price: '0.01' });
  }
  expect((await call('GET', '2/report')).body).toEqual([
    { month: '2027-05-01', boats: 1, income: '30.00', incomeSoFar: '30.00' },
    { month: '2027-06-01', boats: 1, income: '60.00', incomeSoFar: '90.00' },
  ]);
});

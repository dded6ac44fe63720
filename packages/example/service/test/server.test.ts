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

async function call(path: string, body?: object) {
  const { port } = server.address() as AddressInfo;
  const response = await fetch(
    `http://127.0.0.1:${port}${path}`,
    body && { method: 'POST', body: JSON.stringify(body) },
  );
  return { status: response.status, body: await response.json() };
}

test('a registered boat is listed with its sails', async () => {
  const created = await call('/boats', { name: '100% Tern', sails: [{ kind: 'main', area: 31.5 }] });
  await call('/boats', { name: '100 Skuas' });
  expect(created.status).toBe(201);

  const { id, sails } = created.body;
  expect((await call('/boats?name=100%25')).body).toMatchObject([
    { id, name: '100% Tern', sails: [{ id: sails[0].id, boatId: id, kind: 'main', area: 31.5 }] },
  ]);
});

test('an invalid boat is refused with every reason, and nothing is stored', async () => {
  const { status, body } = await call('/boats', { name: 'Wreck', sails: [{ kind: 'bedsheet', area: 0 }] });
  expect(status).toBe(422);
  expect(body.error).toContain('Sail.kind');
  expect(body.error).toContain('Sail.area');
  expect((await call('/boats?name=Wreck')).body).toEqual([]);
});

test('of several requests for one berth and night, exactly one wins', async () => {
  const boat = await call('/boats', { name: 'Petrel' });
  const booking = { boatId: boat.body.id, berthCode: 'A1', night: '2027-06-01' };
  const replies = await Promise.all([1, 2, 3, 4].map(() => call('/bookings', booking)));
  expect(replies.map(({ status }) => status).sort()).toEqual([201, 409, 409, 409]);
});

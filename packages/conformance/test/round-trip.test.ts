import { createTestDatabase } from 'keelson/testing';
import { Client } from 'pg';
import { acceptedCases } from './support/cases';
import { roundTrip } from './support/round-trip';
import { savedTypes } from './support/sample-graph';

let database: Awaited<ReturnType<typeof createTestDatabase>>;
let client: Client;

beforeAll(async () => {
  database = await createTestDatabase();
  client = new Client(database.url);
  await client.connect();
});

afterAll(async () => {
  await client?.end();
  await database?.drop();
});

test.each(acceptedCases)('$name is saved, read back, changed and deleted', async ({ Context }) => {
  const { rows } = await client.query(
    `select oid::regnamespace as name from pg_namespace where nspname !~ '^(pg_|inform)'`,
  );
  await client.query(`drop schema ${rows.map(({ name }) => name).join(', ')} cascade; create schema public`);
  const open = () => new Context({ connection: database.url, prepare: false });
  await client.query(open().database.createScript());
  expect(await roundTrip(open)).toBeGreaterThanOrEqual(savedTypes(open()).length);
});

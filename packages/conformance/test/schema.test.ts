import { ModelError } from 'keelson';
import { createTestDatabase } from 'keelson/testing';
import { Client } from 'pg';
import { acceptedCases, rejectedCases } from './support/cases';
import { catalogueOf } from './support/catalogue';

describe('a model that EF Core accepts', () => {
  let database: Awaited<ReturnType<typeof createTestDatabase>>;
  let client: Client;

  beforeAll(async () => {
    database = await createTestDatabase();
    client = new Client(database.url);
    await client.connect();
  });

  afterAll(async () => {
    await client.end();
    await database.drop();
  });

  test.each(acceptedCases)("builds EF Core's catalogue: $name", async ({ Context, sql }) => {
    const expected = await catalogueOf(client, sql);
    expect(expected).not.toEqual([]);
    expect(await catalogueOf(client, new Context().database.createScript())).toEqual(expected);
  });
});

describe('a model that EF Core refuses', () => {
  test.each(rejectedCases)('is a ModelError that names what is wrong: $name', ({ Context, rejects }) => {
    const build = () => new Context().database.createScript();
    expect(build).toThrow(ModelError);
    for (const word of rejects) expect(build).toThrow(word);
  });
});

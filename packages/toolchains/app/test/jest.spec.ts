import { createTestDatabase } from 'keelson/testing';
import { Marina } from '../src/marina.js';
import { voyage } from '../src/voyage.js';

test('sails under ts-jest', async () => {
  const database = await createTestDatabase();
  await voyage(Marina, database.url).finally(() => database.drop());
}, 120_000);

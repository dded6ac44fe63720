import { createTestDatabase } from 'keelson/testing';
import { test } from 'vitest';
import { ReflectedMarina } from '../src/reflected-marina.js';
import { voyage } from '../src/voyage.js';

test('sails under Vitest', async () => {
  const database = await createTestDatabase();
  await voyage(ReflectedMarina, database.url).finally(() => database.drop());
}, 120_000);

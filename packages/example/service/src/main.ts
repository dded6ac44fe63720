import { migrations } from '../migrations/index.js';
import { Marina } from './marina.js';
import { createMarinaServer } from './server.js';

async function main(): Promise<void> {
  const connection = process.env.DATABASE_URL || 'pglite:memory';
  const port = Number(process.env.PORT ?? 3000);

  await using db = new Marina({ connection });
  await db.database.migrate({ migrations });
  createMarinaServer(connection).listen(port, '127.0.0.1', () => console.log(`http://127.0.0.1:${port}/clubs/1/boats`));
}

void main();

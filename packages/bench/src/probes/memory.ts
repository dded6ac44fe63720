// Run as a process with --expose-gc, so that each probe starts from a clean heap. Prints one number.
import { Blogging } from '../blogging/context.ts';

const [probe, connection] = process.argv.slice(2);
const MEGABYTE = 1024 * 1024;

function heap(): number {
  if (!globalThis.gc) throw new Error('Run with --expose-gc.');
  globalThis.gc();
  return process.memoryUsage().heapUsed / MEGABYTE;
}

async function heapGrowth(warmUp: number, count: number, step: (n: number) => Promise<unknown>): Promise<number> {
  for (let n = 0; n < warmUp; n++) await step(n);
  const before = heap();
  for (let n = warmUp; n < warmUp + count; n++) await step(n);
  return heap() - before;
}

/** A query whose shape spells `n` in binary. */
async function queryOfShape(n: number): Promise<void> {
  await using db = new Blogging({ connection });
  let query = db.posts.where((p) => p.id.eq(1));
  for (const bit of n.toString(2)) query = query.where((p) => (bit === '1' ? p.views.gte(0) : p.blogId.gte(0)));
  if ((await query.count()) !== 1) throw new Error('Wrong count.');
}

const probes: Record<string, () => Promise<number>> = {
  async stream() {
    await using db = new Blogging({ connection });
    let rows = 0;
    // Sampled, since on Linux a process's maxRSS starts at its parent's.
    let peak = 0;
    for await (const post of db.posts.stream()) {
      rows += Number(post.id > 0);
      if (rows % 500 === 0) peak = Math.max(peak, process.memoryUsage.rss());
    }
    if (rows !== 2_000_000) throw new Error(`Streamed ${rows} rows.`);
    return peak / MEGABYTE;
  },
  contexts: () =>
    heapGrowth(5000, 100_000, async (n) => {
      await using db = new Blogging({ connection });
      if (!(await db.posts.find((n % 1000) + 1))) throw new Error('Not found.');
    }),
  shapes: () => heapGrowth(8192, 16_384, queryOfShape),
  async statements() {
    for (let n = 0; n < 5000; n++) await queryOfShape(n >> 1);
    await using db = new Blogging({ connection });
    const prepared = await db.kysely
      .withTables<{ pg_prepared_statements: object }>()
      .selectFrom('pg_prepared_statements')
      .selectAll()
      .execute();
    return prepared.length;
  },
};

console.log(await probes[probe]());

import { isDeepStrictEqual, parseArgs } from 'node:util';
import { createTestDatabase } from 'keelson/testing';
import pg from 'pg';
import { Wholesale } from './context.ts';
import { generate } from './generate.ts';
import { questions as from1 } from './questions-01-06.ts';
import { questions as from7 } from './questions-07-11.ts';
import { questions as from12 } from './questions-12-17.ts';
import { questions as from18 } from './questions-18-22.ts';

const MOST_BUFFERS = 2;

const { values: flags } = parseArgs({
  options: { scale: { type: 'string', default: '0.05' }, plans: { type: 'boolean' } },
});
const scale = Number(flags.scale);
if (!(scale >= 0.01)) throw new Error('--scale takes a number from 0.01 up.');

/** Rows as lists of text, in which a number is spelt the same whatever its type or scale. */
function cellsOf(answer: unknown): string[][] {
  const spelt = (cell: unknown): string => String(cell).replace(/^(-?\d+)(?:\.0*|(\.\d*?[1-9])0*)$/, '$1$2');
  return (Array.isArray(answer) ? answer : [[answer]]).map((row) => Object.values(row).map(spelt));
}

await using database = await createTestDatabase();
// Workers and JIT change how long a plan takes to start, not what it reads.
const options = '-c max_parallel_workers_per_gather=0 -c jit=off';
const pool = new pg.Pool({ connectionString: database.url, max: 1, options, types: { getTypeParser: () => String } });

/** The pages of tables, indexes and temporary files that a statement touches. */
async function buffersOf(text: string, values: readonly unknown[] = []): Promise<number> {
  const explain = async (format: string): Promise<string[]> => {
    const { rows } = await pool.query(`explain (analyze, buffers, timing off, format ${format}) ${text}`, [...values]);
    return rows.map((row) => row['QUERY PLAN']);
  };
  if (flags.plans) console.error([text, ...(await explain('text')), ''].join('\n'));
  const [{ Plan: plan }] = JSON.parse((await explain('json')).join(''));
  return plan['Shared Hit Blocks'] + plan['Shared Read Blocks'] + plan['Temp Read Blocks'];
}

try {
  const sent: { sql: string; parameters?: readonly unknown[] }[] = [];
  await using db = new Wholesale({ connection: pool, sensitiveLogging: true, log: (event) => void sent.push(event) });
  await db.database.ensureCreated();
  await generate(pool, scale);
  console.log('| Question | Rows | Buffers, by hand | Buffers, typed | Ratio |\n| --- | --- | --- | --- | --- |');
  for (const { name, typed, sql } of [...from1, ...from7, ...from12, ...from18]) {
    sent.length = 0;
    const answer = cellsOf(await typed(db));
    const expected = cellsOf((await pool.query({ text: sql, rowMode: 'array' })).rows);
    const byHand = await buffersOf(sql);
    let buffers = 0;
    for (const statement of sent) buffers += await buffersOf(statement.sql, statement.parameters);
    const faults = [
      !isDeepStrictEqual(answer, expected) && 'the answers differ',
      expected.length === 0 && 'no rows to compare at this scale',
      buffers > MOST_BUFFERS * byHand && 'over the target',
    ].filter(Boolean);
    if (faults.length > 0) process.exitCode = 1;
    console.log(
      `| ${name} | ${answer.length} | ${byHand} | ${buffers} | ${[(buffers / byHand).toFixed(2), ...faults].join(', ')} |`,
    );
  }
} finally {
  await pool.end();
}

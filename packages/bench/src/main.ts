import { parseArgs } from 'node:util';
import { createTestDatabase } from 'keelson/testing';
import pg from 'pg';
import { Blogging } from './blogging/context.ts';
import { CONTENDER_IDS } from './contenders/contender.ts';
import { seed } from './data.ts';
import { measureFootprint } from './probes/footprint.ts';
import { measureGrowth, measureModelBuild } from './probes/growth.ts';
import { type Figure, runProbe } from './probes/probe.ts';
import { race } from './race/race.ts';
import { chart } from './report/chart.ts';
import { describeSetUp, writePage } from './report/page.ts';
import { figuresTable, raceTable, timesTable } from './report/tables.ts';
import { interleave } from './rounds.ts';
import { ENTITIES } from './type-check/sources.ts';
import { measureTypeCheck } from './type-check/type-check.ts';

const PARTS = ['race', 'start', 'types', 'growth', 'model', 'memory'];

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '21' }, 'no-peers': { type: 'boolean' }, write: { type: 'boolean' } },
});
const parts = positionals.length > 0 ? positionals : PARTS;
const rounds = Number(flags.rounds);
const ids = flags['no-peers'] ? CONTENDER_IDS.slice(0, 2) : CONTENDER_IDS;
if (parts.some((part) => !PARTS.includes(part))) throw new Error(`The parts are ${PARTS.join(', ')}.`);
if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds takes a whole number above 0.');
if (flags.write && (parts !== PARTS || flags['no-peers'])) throw new Error('--write needs every part and every peer.');

async function part<T>(name: string, measure: () => Promise<T[]>): Promise<T[]> {
  if (!parts.includes(name)) return [];
  console.error(`== ${name}`);
  return measure();
}

await using database = await createTestDatabase();
const { url } = database;
await new Blogging({ connection: url }).database.ensureCreated();
const pool = new pg.Pool({ connectionString: url, max: 1 });
try {
  const standings = await part('race', () => race(url, pool, ids, rounds));
  const times = [
    ...(await part('start', async () => {
      await seed(pool);
      const measured = await interleave(ids, { warmUp: 1, rounds }, (id) => runProbe('first-query.ts', id, url));
      return [['From process start to the first row', measured] as const];
    })),
    ...(await part('types', async () => [[`\`tsc\` on ${ENTITIES} entities`, await measureTypeCheck(ids)] as const])),
  ];
  const figures: Figure[] = [
    ...(await part('growth', () => measureGrowth(url, pool, rounds))),
    ...(await part('model', () => measureModelBuild(rounds))),
    ...(await part('memory', () => measureFootprint(url, pool))),
  ];

  const sections = [
    standings.length > 0 && raceTable(standings),
    times.length > 0 && timesTable(ids, times),
    figures.length > 0 && figuresTable(figures),
    await describeSetUp(pool, rounds),
  ];
  const results = sections.filter(Boolean).join('\n\n');
  console.log(results);
  if (flags.write) writePage(results, chart(standings));
} finally {
  await pool.end();
}

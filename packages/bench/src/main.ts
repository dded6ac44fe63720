import { parseArgs } from 'node:util';
import { createTestDatabase } from 'keelson/testing';
import pg from 'pg';
import { Blogging } from './blogging/context.ts';
import { CONTENDER_IDS } from './contenders/contender.ts';
import { seed } from './data.ts';
import { measureFootprint } from './probes/footprint.ts';
import { measureGrowth, measureModelBuild } from './probes/growth.ts';
import { runProbe } from './probes/probe.ts';
import { measureToJson } from './probes/to-json.ts';
import { JOBS } from './race/jobs.ts';
import { distantRace, race } from './race/race.ts';
import { chart } from './report/chart.ts';
import { describeSetUp, writeChart, writeSection } from './report/page.ts';
import { figuresTable, raceTable, timesTable } from './report/tables.ts';
import { interleave } from './rounds.ts';
import { Shop } from './shop/context.ts';
import { ENTITIES } from './type-check/sources.ts';
import { measureTypeCheck } from './type-check/type-check.ts';

const PARTS = ['race', 'network', 'start', 'types', 'growth', 'model', 'memory', 'json'] as const;
type Part = (typeof PARTS)[number];

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '9' },
    jobs: { type: 'string' },
    'no-peers': { type: 'boolean' },
    write: { type: 'boolean' },
  },
});
const jobNames = [...new Set(JOBS.map(({ name }) => name))];
const wanted = flags.jobs?.split(',') ?? jobNames;
const parts = (positionals.length > 0 ? positionals : flags.jobs ? PARTS.slice(0, 2) : PARTS) as readonly Part[];
const rounds = Number(flags.rounds);
/** For the parts in which one round takes seconds. */
const fewRounds = Math.ceil(rounds / 4);
const ids = flags['no-peers'] ? CONTENDER_IDS.slice(0, 2) : CONTENDER_IDS;
if (parts.some((part) => !PARTS.includes(part))) throw new Error(`The parts are ${PARTS.join(', ')}.`);
if (wanted.some((name) => !jobNames.includes(name))) throw new Error(`The jobs are ${jobNames.join(', ')}.`);
if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds takes a whole number above 0.');
if (flags.write && (flags.jobs || flags['no-peers'])) throw new Error('--write needs every job and every peer.');

await using database = await createTestDatabase();
const { url } = database;
const pool = new pg.Pool({ connectionString: url, max: 1 });
const jobs = JOBS.filter(({ name }) => wanted.includes(name));
const medians = (table: string, count: number): string => `${table}\n\nMedians of ${count} rounds.`;

/** Each gives its section of the results. */
const measure: Record<Part, () => Promise<string | undefined>> = {
  async race() {
    const near = jobs.filter(({ isDistant }) => !isDistant);
    const standings = await race({ url, pool, ids, rounds }, near);
    if (flags.write) writeChart(chart(standings));
    return near.length > 0
      ? `${raceTable(standings)}\n\nMedians of ${rounds} rounds, with ${3 * rounds} for the two batches and ${fewRounds} for the import.`
      : undefined;
  },
  async network() {
    const distant = jobs.filter(({ isDistant }) => isDistant);
    return distant.length > 0
      ? medians(raceTable(await distantRace({ url, pool, ids, rounds }, distant)), 3 * rounds)
      : undefined;
  },
  async start() {
    await seed(pool);
    const times = await interleave(ids, { warmUp: 1, rounds: fewRounds }, (id) => runProbe('first-query.ts', id, url));
    return medians(timesTable(ids, [['From process start to the first row', times]]), fewRounds);
  },
  types: async () => timesTable(ids, [[`\`tsc\` on ${ENTITIES} entities`, await measureTypeCheck(ids)]]),
  growth: async () => medians(figuresTable(await measureGrowth(url, pool, fewRounds)), fewRounds),
  model: async () => medians(figuresTable(await measureModelBuild(fewRounds)), fewRounds),
  memory: async () => figuresTable(await measureFootprint(url, pool)),
  json: async () => medians(figuresTable(await measureToJson(url, pool, rounds)), rounds),
};

function report(name: string, section: string | undefined): void {
  if (section === undefined) return;
  console.log(`${section}\n`);
  if (flags.write) writeSection(name, section);
}

try {
  await pool.query(new Blogging().database.createScript() + new Shop().database.createScript());
  for (const part of parts) {
    const start = performance.now();
    report(part, await measure[part]());
    console.error(`== ${part} took ${Math.round((performance.now() - start) / 1000)} s`);
  }
  report('set-up', await describeSetUp(pool));
} finally {
  await pool.end();
}

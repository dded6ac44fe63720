import { diffModels, type Operation, recordMigrations, type StoredModel } from '@keelson/migrations';
import { quoteIdentifier } from '@keelson/postgres';
import { createScript, insertRows, quoteName, type TableSchema } from '@keelson/schema';
import type { ClientBase } from 'pg';
import ts from 'typescript';
import { migrationSource } from '../../../cli/src/migrations/migration-source';
import { operationSql } from '../../../migrations/src/sql/operation-sql';
import { catalogue, catalogueOf, differences } from './catalogue';

export interface Trial {
  /** Empty when all is well. */
  readonly faults: string[];
  /** How many values of existing rows were compared after the migration. */
  readonly valuesKept: number;
}

/** One value for each type, so that a row in every table satisfies every foreign key. */
function sampleOf(type: string): string {
  if (type.endsWith(']')) return '{}';
  if (type === 'uuid') return '00000000-0000-7000-8000-000000000007';
  if (type === 'boolean') return 'true';
  return /^(?:date|timestamp)/.test(type) ? '2024-07-07 00:00+00' : '7';
}

/** The steps as they come out of the generated file. */
function stepsBetween(a: StoredModel, b: StoredModel): Record<'up' | 'down', readonly Operation[]> {
  const { fillQuestions, unfilledOnDown } = diffModels(a, b);
  const fills = [...fillQuestions, ...unfilledOnDown].map(({ column, type }) => ({ column, fill: sampleOf(type) }));
  const source = migrationSource('1_Change', diffModels(a, b, { fills }));
  const exports: { migration?: unknown } = {};
  new Function('exports', ts.transpile(source, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 }))(
    exports,
  );
  const [migration] = recordMigrations([exports.migration]);
  return { up: migration!.steps('up'), down: migration!.steps('down') };
}

/** Migrates from `a` to `b` and back, then again with rows. The database is left as it was. */
export async function tryMigration(client: ClientBase, a: StoredModel, b: StoredModel): Promise<Trial> {
  const steps = stepsBetween(a, b);
  const freshB = await catalogueOf(client, createScript(b.schema));
  const faults: string[] = [];
  await client.query(`begin; ${createScript(a.schema)}`);
  try {
    const freshA = await catalogue(client);
    await client.query('savepoint built');
    for (const [direction, expected] of [
      ['up', freshB],
      ['down', freshA],
    ] as const) {
      await client.query(steps[direction].flatMap(operationSql).join(';\n'));
      faults.push(...differences(expected, await catalogue(client)).map((line) => `${direction}: ${line}`));
    }
    await client.query('rollback to built');
    const kept = (await migrateWithRows(client, a, steps.up)) ? await survivingValues(client, a, b) : [];
    faults.push(...kept.flatMap(({ subject, isKept }) => (isKept ? [] : `lost: ${subject}`)));
    return { faults, valuesKept: kept.length };
  } finally {
    await client.query('rollback');
  }
}

const storedColumns = ({ columns }: TableSchema) => columns.filter(({ computedSql }) => computedSql === undefined);

/** False where the rows cannot live in one of the two models, which Postgres or a check then says. */
async function migrateWithRows(client: ClientBase, a: StoredModel, steps: readonly Operation[]): Promise<boolean> {
  const inserts = a.schema.tables.flatMap((table) =>
    insertRows(table, [Object.fromEntries(storedColumns(table).map(({ name, type }) => [name, sampleOf(type)]))]),
  );
  // One statement, so that foreign keys may form cycles. New ones point to tables that may be empty, and are left out.
  const fill = `with ${inserts.map((sql, index) => `t${index} as (${sql})`).join()} select`;
  const statements = steps.filter(({ kind }) => kind !== 'addForeignKey').flatMap(operationSql);
  try {
    await client.query([fill, ...statements].join(';\n'));
    return true;
  } catch (error) {
    if (/^2[23]/.test((error as { code: string }).code)) return false;
    throw error;
  }
}

async function survivingValues(client: ClientBase, a: StoredModel, b: StoredModel) {
  const results: { subject: string; isKept: boolean }[] = [];
  for (const table of b.schema.tables) {
    const old = a.schema.tables.find(({ entity }) => entity === table.entity);
    for (const { name, member, type } of storedColumns(table)) {
      const before = old && storedColumns(old).find((column) => column.member === member);
      if (!before) continue;
      const value = before.type === type ? `$1::${type}` : `$1::${before.type}::text::${type}`;
      const isComparable = before.type === type || ![before.type, type].includes('boolean');
      if (!isComparable) continue;
      const { rowCount } = await client.query(
        `select from ${quoteName(table)} where ${quoteIdentifier(name)}::text = (${value})::text`,
        [sampleOf(before.type)],
      );
      results.push({ subject: `${table.name}.${name}`, isKept: rowCount! > 0 });
    }
  }
  return results;
}

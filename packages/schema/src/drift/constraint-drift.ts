import { quoteIdentifier } from '@keelson/postgres';
import type { ForeignKeySchema, IndexSchema, KeySchema, TableSchema } from '../database-schema';
import { quoteName } from '../ddl/fragments';
import { compareByName, differing, differs, having } from './differences';
import { type Normalizer, sameSql } from './normalizer';

/** Compares the keys, foreign keys, checks and indexes of one table. */
export async function constraintDrift(
  expected: TableSchema,
  stored: TableSchema,
  normalizer: Normalizer,
): Promise<string[]> {
  const live = withUniqueConstraintsAsIndexes(stored, expected);
  const subject = (kind: string) => (object: { name: string }) =>
    `${kind} ${quoteIdentifier(object.name)} on ${quoteName(live)}`;
  const compareKeys = (want: KeySchema, have: KeySchema, name: string) => differing(name, want, have, keyColumns);

  return [
    ...differing(`Table ${quoteName(live)}`, expected, live, primaryKey),
    ...(await compareByName(expected.uniqueConstraints, live.uniqueConstraints, {
      subject: subject('Unique constraint'),
      compare: compareKeys,
    })),
    ...(await compareByName(expected.foreignKeys, live.foreignKeys, {
      subject: subject('Foreign key'),
      compare: (want, have, name) => differing(name, want, have, keyColumns, reference, deleteAction),
    })),
    ...(await compareByName(expected.checks, live.checks, {
      subject: subject('Check'),
      compare: async (want, have, name) =>
        (await sameSql(want.sql, have.sql, (sql) => normalizer.check(live, sql)))
          ? []
          : [differs(name, `is (${want.sql})`, `is (${have.sql})`)],
    })),
    ...(await compareByName(expected.indexes, live.indexes, {
      subject: subject('Index'),
      compare: (want, have, name) => indexDrift(want, have, name, live, normalizer),
    })),
  ];
}

/** A key cannot have nullable members, so a model can only say such a constraint as the unique index behind it. */
function withUniqueConstraintsAsIndexes(live: TableSchema, expected: TableSchema): TableSchema {
  const declared = (key: KeySchema) => expected.indexes.some((index) => index.name === key.name);
  const indexes = live.uniqueConstraints
    .filter(declared)
    .map(({ name, columns }) => ({ name, columns: columns.map((column) => ({ name: column })), unique: true }));
  return {
    ...live,
    uniqueConstraints: live.uniqueConstraints.filter((key) => !declared(key)),
    indexes: [...live.indexes, ...indexes],
  };
}

async function indexDrift(
  declared: IndexSchema,
  have: IndexSchema,
  subject: string,
  table: TableSchema,
  normalizer: Normalizer,
): Promise<string[]> {
  // The model may spell out an operator class that is the default, which the catalogue leaves out.
  const needsPostgres = indexColumns(declared) !== indexColumns(have);
  const want = (needsPostgres && (await normalizer.index(table, declared))) || declared;
  const found = differing(subject, want, have, indexColumns, uniqueness, method, included);
  const normalize = async (filter: string) => (await normalizer.index(table, { ...have, filter }))?.filter;
  if (!(await sameSql(declared.filter, have.filter, normalize))) {
    found.push(differs(subject, having('filter', declared.filter), having('filter', have.filter)));
  }
  return found;
}

function list(names: readonly string[]): string {
  return `(${names.map(quoteIdentifier).join(', ')})`;
}

function primaryKey({ primaryKey: key }: TableSchema): string {
  return having('primary key', key && `${quoteIdentifier(key.name)} ${list(key.columns)}`);
}

function keyColumns(key: KeySchema): string {
  return `is on ${list(key.columns)}`;
}

function reference(key: ForeignKeySchema): string {
  return `references ${quoteName(key.principal)} ${list(key.principalColumns)}`;
}

function deleteAction(key: ForeignKeySchema): string {
  return `is on delete ${key.onDelete ?? 'no action'}`;
}

function indexColumns(index: IndexSchema): string {
  const columns = index.columns.map(({ name, operatorClass, descending }) =>
    [quoteIdentifier(name), operatorClass, descending && 'desc'].filter(Boolean).join(' '),
  );
  return `is on (${columns.join(', ')})`;
}

function uniqueness(index: IndexSchema): string {
  if (!index.unique) return 'is not unique';
  return index.nullsNotDistinct ? 'is unique with nulls not distinct' : 'is unique';
}

function method(index: IndexSchema): string {
  return `uses ${index.method?.toLowerCase() ?? 'btree'}`;
}

function included({ include = [] }: IndexSchema): string {
  return include.length === 0 ? 'includes nothing' : `includes ${list(include)}`;
}

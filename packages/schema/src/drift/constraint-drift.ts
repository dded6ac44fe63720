import { quoteIdentifier } from '@keelson/postgres';
import type { ForeignKeySchema, IndexSchema, KeySchema, TableSchema, UniqueSchema } from '../database-schema';
import { quoteName } from '../ddl/fragments';
import { compareByName, type DriftContext, differing, differs, having } from './differences';
import { type Normalizer, sameSql } from './normalizer';

/** Compares the keys, foreign keys, checks and indexes of one table. `isMappable` tells which live foreign keys count. */
export async function constraintDrift(
  expected: TableSchema,
  stored: TableSchema,
  isMappable: (key: ForeignKeySchema) => boolean,
  { normalizer, isSurplus }: DriftContext,
): Promise<string[]> {
  const live = withUniquenessAsDeclared(stored, expected);
  const isKeyCompared =
    expected.primaryKey !== undefined || live.primaryKey === undefined || isSurplus(live.primaryKey);
  const subject = (kind: string) => (object: { name: string }) =>
    `${kind} ${quoteIdentifier(object.name)} on ${quoteName(live)}`;
  const compareKeys = (want: UniqueSchema, have: UniqueSchema, name: string) =>
    differing(
      name,
      want,
      have,
      keyColumns,
      ...(want.deferrable ? [deferral] : []),
      ...(want.nullsNotDistinct ? [nulls] : []),
    );

  return [
    ...(isKeyCompared ? differing(`Table ${quoteName(live)}`, expected, live, primaryKey) : []),
    ...(await compareByName(expected.uniqueConstraints, live.uniqueConstraints, {
      subject: subject('Unique constraint'),
      compare: compareKeys,
      isSurplus,
    })),
    ...(await compareByName(expected.foreignKeys, live.foreignKeys, {
      subject: subject('Foreign key'),
      compare: (want, have, name) =>
        differing(
          name,
          want,
          inOrderOf(want, have),
          keyColumns,
          reference,
          deleteAction,
          ...(want.onUpdate ? [updateAction] : []),
          ...(want.deferrable ? [deferral] : []),
        ),
      isSurplus: (key) => isSurplus(key) && isMappable(key),
    })),
    ...(await compareByName(expected.checks, live.checks, {
      subject: subject('Check'),
      isSurplus,
      compare: async (want, have, name) =>
        (await sameSql(want.sql, have.sql, (sql) => normalizer.check(live, sql)))
          ? []
          : [differs(name, `is (${want.sql})`, `is (${have.sql})`)],
    })),
    ...(await compareByName(expected.indexes, live.indexes, {
      subject: subject('Index'),
      compare: (want, have, name) => indexDrift(want, have, name, live, normalizer),
      isSurplus,
    })),
  ];
}

/**
 * A unique constraint and a plain unique index of one name count as the same. A model has no choice between them where
 * the columns are nullable, or where a foreign key references the index.
 */
function withUniquenessAsDeclared(live: TableSchema, expected: TableSchema): TableSchema {
  const wantedAsIndex = (key: KeySchema) => expected.indexes.some(({ name }) => name === key.name);
  const wantedAsKey = (index: IndexSchema) =>
    index.unique && index.filter === undefined && expected.uniqueConstraints.some(({ name }) => name === index.name);
  const asIndex = ({ name, columns }: KeySchema) => ({
    name,
    columns: columns.map((column) => ({ name: column })),
    unique: true,
  });
  const asKey = ({ name, columns, nullsNotDistinct }: IndexSchema) => ({
    name,
    columns: columns.map((column) => column.name),
    nullsNotDistinct,
  });
  const { uniqueConstraints: keys, indexes } = live;
  return {
    ...live,
    uniqueConstraints: [...keys.filter((key) => !wantedAsIndex(key)), ...indexes.filter(wantedAsKey).map(asKey)],
    indexes: [...indexes.filter((index) => !wantedAsKey(index)), ...keys.filter(wantedAsIndex).map(asIndex)],
  };
}

/** A foreign key is the same in whichever order it lists its pairs of columns. */
function inOrderOf(want: ForeignKeySchema, have: ForeignKeySchema): ForeignKeySchema {
  const isSamePair = (column: string, at: number) =>
    have.principalColumns[have.columns.indexOf(column)] === want.principalColumns[at];
  const isSame = want.columns.length === have.columns.length && want.columns.every(isSamePair);
  return isSame ? { ...have, columns: want.columns, principalColumns: want.principalColumns } : have;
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

// The next three are compared only where the model says them.

function updateAction(key: ForeignKeySchema): string {
  return `is on update ${key.onUpdate ?? 'no action'}`;
}

function deferral({ deferrable }: UniqueSchema | ForeignKeySchema): string {
  return deferrable ? `is deferrable initially ${deferrable}` : 'is not deferrable';
}

function nulls({ nullsNotDistinct }: UniqueSchema): string {
  return nullsNotDistinct ? 'has nulls not distinct' : 'has distinct nulls';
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

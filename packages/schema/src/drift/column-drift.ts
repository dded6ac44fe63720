import { quoteIdentifier, quoteLiteral } from '@keelson/postgres';
import type { ColumnSchema, TableSchema } from '../database-schema';
import { quoteName } from '../ddl/fragments';
import { isSerialType } from '../ddl/sequence-catch-up';
import { compareByName, type DriftContext, differing, differs, having } from './differences';
import { type Normalizer, sameSql } from './normalizer';

/** A phrase for the comment of a table or column. Postgres stores an empty one as none. */
export function commentOf({ comment }: { readonly comment?: string }): string {
  return having('comment', comment && quoteLiteral(comment));
}

/** `serials` names the live columns that own the sequence behind their default. */
export function columnDrift(
  expected: TableSchema,
  live: TableSchema,
  serials: ReadonlySet<string>,
  { normalizer, isSurplus, defaultSchema }: DriftContext,
): Promise<string[]> {
  async function compare(declared: ColumnSchema, stored: ColumnSchema, subject: string): Promise<string[]> {
    const [want, have] = withSerialsAsIdentities(declared, stored, serials.has(stored.name));
    const found = differing(subject, want, have, nullability, identity, collation, commentOf);
    // A collation in the default schema is read without it.
    const schemas = [want.collationSchema, have.collationSchema ?? defaultSchema];
    if (schemas[0] !== undefined && schemas[0] !== schemas[1] && schemas[0] !== 'pg_catalog') {
      found.push(differs(subject, `has a collation of ${schemas[0]}`, `has a collation of ${schemas[1]}`));
    }
    if (want.virtual && !have.virtual) found.push(differs(subject, 'is virtual', 'is stored'));
    if (want.type !== have.type && (await normalizer.type(want.type)) !== have.type) {
      found.unshift(differs(subject, `is ${want.type}`, `is ${have.type}`));
    }
    if (!(await sameDefault(want.defaultSql, have, normalizer))) {
      found.push(differs(subject, having('default', want.defaultSql), having('default', have.defaultSql)));
    }
    if (!(await sameSql(want.computedSql, have.computedSql, (sql) => normalizer.computed(live, have.type, sql)))) {
      found.push(differs(subject, computation(want), computation(have)));
    }
    return found;
  }

  return compareByName(expected.columns, live.columns, {
    subject: ({ name }) => `Column ${quoteName(live)}.${quoteIdentifier(name)}`,
    compare,
    isSurplus,
  });
}

/** A serial column does the job of an identity by default, unless the model spells its `nextval` out. */
function withSerialsAsIdentities(
  want: ColumnSchema,
  have: ColumnSchema,
  isSerial: boolean,
): [ColumnSchema, ColumnSchema] {
  const asIdentity = (column: ColumnSchema): ColumnSchema => ({
    ...column,
    identity: 'byDefault',
    defaultSql: undefined,
  });
  const wanted = isSerialType(want.type) ? { ...asIdentity(want), nullable: false } : want;
  return [wanted, isSerial && wanted.identity === 'byDefault' ? asIdentity(have) : have];
}

async function sameDefault(want: string | undefined, have: ColumnSchema, normalizer: Normalizer): Promise<boolean> {
  // `default null` leaves a trace on some types, such as `NULL::character varying`.
  const live = /^NULL::[^']*$/.test(have.defaultSql ?? '') && want === undefined ? undefined : have.defaultSql;
  if (await sameSql(want, live, (sql) => normalizer.default(have.type, sql))) return true;
  return want !== undefined && live !== undefined && normalizer.sameConstant(have.type, want, live);
}

function nullability(column: ColumnSchema): string {
  return column.nullable ? 'is nullable' : 'is not null';
}

function identity(column: ColumnSchema): string {
  if (column.identity === undefined) return 'is no identity';
  return `is generated ${column.identity === 'always' ? 'always' : 'by default'} as identity`;
}

function collation({ collation }: ColumnSchema): string {
  return having('collation', collation === undefined || collation === 'default' ? '' : quoteIdentifier(collation));
}

function computation({ computedSql }: ColumnSchema): string {
  return computedSql === undefined ? 'is not computed' : `is computed as ${computedSql}`;
}

import { sql } from 'kysely';
import type { CheckSchema, ForeignKeySchema, KeySchema, QualifiedName } from '../database-schema';
import { bracketed, clauses, compile, nameList, qualified } from './fragments';

/** `constraint "name" primary key (…)`, for `create table` or `addConstraint`. */
export function primaryKeyDefinition(key: KeySchema): string {
  return compile(sql`constraint ${sql.id(key.name)} primary key ${nameList(key.columns)}`);
}

/** `constraint "name" unique (…)`, for `create table` or `addConstraint`. */
export function uniqueConstraintDefinition(key: KeySchema): string {
  return compile(sql`constraint ${sql.id(key.name)} unique ${nameList(key.columns)}`);
}

/** `constraint "name" check (…)`, for `create table` or `addConstraint`. */
export function checkDefinition(check: CheckSchema): string {
  return compile(sql`constraint ${sql.id(check.name)} check ${bracketed(check.sql)}`);
}

/** `constraint "name" foreign key (…) references …`, for `addConstraint`. */
export function foreignKeyDefinition(key: ForeignKeySchema): string {
  return compile(
    clauses(
      sql`constraint ${sql.id(key.name)} foreign key ${nameList(key.columns)}`,
      sql`references ${qualified(key.principal)} ${nameList(key.principalColumns)}`,
      key.onDelete !== undefined && sql`on delete ${sql.raw(key.onDelete)}`,
    ),
  );
}

/** Adds what one of the `…Definition` functions gave to an existing table. */
export function addConstraint(table: QualifiedName, definition: string): string {
  return compile(sql`alter table ${qualified(table)} add ${sql.raw(definition)}`);
}

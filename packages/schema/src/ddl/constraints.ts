import { sql } from 'kysely';
import type { CheckSchema, ForeignKeySchema, KeySchema, QualifiedName, UniqueSchema } from '../database-schema';
import { bracketed, clauses, compile, type Fragment, nameList, qualified } from './fragments';

/** `constraint "name" primary key (…)`, for `create table` or `addConstraint`. */
export function primaryKeyDefinition(key: KeySchema): string {
  return compile(sql`constraint ${sql.id(key.name)} primary key ${nameList(key.columns)}`);
}

/** `constraint "name" unique (…)`, for `create table` or `addConstraint`. */
export function uniqueConstraintDefinition(key: UniqueSchema): string {
  return compile(
    clauses(
      sql`constraint ${sql.id(key.name)} unique`,
      key.nullsNotDistinct && sql`nulls not distinct`,
      nameList(key.columns),
      deferral(key),
    ),
  );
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
      key.onUpdate !== undefined && sql`on update ${sql.raw(key.onUpdate)}`,
      deferral(key),
    ),
  );
}

/** Adds what one of the `…Definition` functions gave to an existing table. */
export function addConstraint(table: QualifiedName, definition: string): string {
  return compile(sql`alter table ${qualified(table)} add ${sql.raw(definition)}`);
}

function deferral({ deferrable }: UniqueSchema | ForeignKeySchema): Fragment | false | undefined {
  return deferrable && sql`deferrable initially ${sql.raw(deferrable)}`;
}

import type { EntityType, ForeignKeyMetadata } from '@keelson/model';
import { sql } from 'kysely';
import { familyOf } from '../expressions/expression-shape';
import type { Relation } from '../relational/relation';
import { type Sql, tableName } from '../relational/sql';
import { entityOf } from './entity-source';

/**
 * No constraint can refer to a class whose rows lie in several tables, so nothing cascades from it. These foreign keys
 * lead to what cannot exist without such a row: its owned values and its many-to-many links.
 */
export function unconstrainedForeignKeys(type: EntityType): ForeignKeyMetadata[] {
  if (type.mappingStrategy !== 'tpc') return [];
  const referring = new Set(familyOf(type).flatMap((member) => member.referencingForeignKeys));
  return [...referring].filter((key) => key.placements.length === 0 && (key.isOwnership || isLink(key.dependent)));
}

function isLink(type: EntityType): boolean {
  return type.foreignKeys.some(({ principal }) => principal.skipNavigations.some(({ joinType }) => joinType === type));
}

/** Deletes what refers to the `deleted` rows by a foreign key. */
export function deleteReferring({ dependent, properties, principalKey }: ForeignKeyMetadata, deleted: Relation): Sql[] {
  const keys = deleted.select(principalKey.properties.map(entityOf(deleted).column));
  const columns = sql.join(properties.map(({ columnName }) => sql.id(columnName)));
  return dependent.table ? [sql`delete from ${tableName(dependent.table)} where (${columns}) in ${keys}`] : [];
}

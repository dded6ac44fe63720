import type { ForeignKeyMetadata, Property } from '@keelson/model';
import { codecFor } from '@keelson/postgres';
import { sql } from 'kysely';
import type { Navigation } from '../expressions/nodes';
import { extraPlaceholder } from '../relational/sql';
import { type EntityValue, type Include, propertyValue } from '../relational/values';
import { entityOf, openEntities } from '../translation/entity-source';
import { addSplit, type CollectionShaper } from './collection-shaper';
import { RowLayout } from './row-layout';
import { elementShaper } from './value-shaper';

/** Equal values of these types have equal text, so Keelson can match them up itself. */
const ONE_SPELLING = ['smallint', 'integer', 'bigint', 'uuid'];

/** Whether `keyedSplit` can load the navigation. */
export function hasPlainKey(navigation: Navigation): boolean {
  const { properties, principalKey } = navigation.foreignKey;
  if (navigation.memberKind !== 'navigation' || properties.length > 1) return false;
  const [own, theirs] = [...properties, ...principalKey.properties].map((property) => codecFor(property).castType);
  return own === theirs && ONE_SPELLING.includes(own as string) && isIndexed(navigation.foreignKey);
}

/** Without an index, a prepared `= any` may compare every row with every key, where a join would hash them. */
function isIndexed({ dependent, properties }: ForeignKeyMetadata): boolean {
  const indexes = dependent.indexes.filter(({ filter, method }) => filter === undefined && method === undefined);
  return [...indexes, ...dependent.keys].some((index) => index.properties[0] === properties[0]);
}

/** Loads whole collections with `= any(keys)`, which Postgres runs in half the time of the general lateral join. */
export function keyedSplit(
  owner: EntityValue,
  { target, foreignKey }: Navigation,
  includes: Include['includes'],
  isTracking: boolean,
  parent: RowLayout,
): CollectionShaper {
  const children = openEntities(owner.home.translation, target);
  const child = entityOf(children);
  const key = propertyValue(child, foreignKey.properties[0] as Property);
  const { castType } = key.type;
  children.element = { ...child, includes, isForOwner: true };
  children.order.push({ value: key, isDescending: false });
  children.stabilize();

  const layout = new RowLayout(isTracking, parent.splitting);
  const shape = elementShaper(children, layout);
  const foreignKeyPosition = layout.positionOf(key.sql, castType);
  const keyPositions = [parent.positionOf(owner.column(foreignKey.principalKey.properties[0] as Property), castType)];
  children.conditions.unshift(sql`${key.sql} = any(${extraPlaceholder(0, `${castType}[]`)})`);
  const plan = layout.compile(children);
  // Postgres expects ten values in an array, so for one it finds its kept plan too dear, and plans anew each time.
  children.conditions[0] = sql`${key.sql} = ${extraPlaceholder(0, castType)}`;
  return addSplit(parent, { ...plan, keyPositions, foreignKeyPosition, forOneParent: layout.compile(children) }, shape);
}

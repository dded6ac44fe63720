import type { Property } from '@keelson/model';
import { codecFor } from '@keelson/postgres';
import { sql } from 'kysely';
import type { NodeOf } from '../expressions/nodes';
import { toScalar } from '../relational/operands';
import type { Relation } from '../relational/relation';
import { computedType } from '../relational/scalar-types';
import { allOf, cast, pairwiseEqual, type Sql } from '../relational/sql';
import { type EntityValue, scalar } from '../relational/values';
import { entityOf, openEntities } from './entity-source';

/**
 * The ancestors or descendants of a select's rows, nearest first, in one recursive query.
 *
 * A row has one parent, so a walk down can only loop by coming back to its start. A walk up may enter a loop further
 * on, so it also keeps a mark, which moves up at each power of two (Brent's method). Neither needs to carry its path.
 */
export function walkTree(starts: Relation, step: NodeOf<'ancestors'> | NodeOf<'descendants'>): Relation {
  const { translation } = starts;
  const { foreignKey } = step.data.navigation;
  const isUp = step.op === 'ancestors';
  const key = foreignKey.principal.primaryKey?.properties ?? [];
  const ends = [foreignKey.properties, foreignKey.principalKey.properties] as const;
  const [from, to] = isUp ? ends : [ends[1], ends[0]];

  const walk = translation.alias();
  const names = (role: string, properties = key): string[] => properties.map((_, index) => `${role}${index}`);
  const inWalk = (role: string, properties = key): Sql[] => names(role, properties).map((name) => sql.id(walk, name));
  // Both halves of a recursive union must have the very same types.
  const columns = (entity: EntityValue, properties: readonly Property[]): Sql[] =>
    properties.map((property) => cast(entity.column(property), codecFor(property).castType));
  const depth = sql.id(walk, 'depth');

  const start = entityOf(starts);
  const startKey = columns(start, key);
  const first = starts.select([...startKey, ...columns(start, from), ...startKey, ...startKey, sql`0`]);

  const steps = openEntities(translation, isUp ? foreignKey.principal : foreignKey.dependent);
  const next = entityOf(steps);
  const nextKey = columns(next, key);
  const marks = inWalk('mark').map((mark, index) =>
    isUp ? sql`case when (${depth} & (${depth} + 1)) = 0 then ${nextKey[index]} else ${mark} end` : mark,
  );
  steps.joins.push(
    () => sql`join ${sql.id(walk)} on ${allOf(pairwiseEqual(to.map(next.column), inWalk('link', from)))}`,
  );
  for (const role of isUp ? ['start', 'mark'] : ['start']) {
    steps.conditions.push(sql`not (${allOf(pairwiseEqual(nextKey, inWalk(role)))})`);
  }
  const [maxDepth] = step.args as NodeOf<'value'>[];
  if (maxDepth) steps.conditions.push(sql`${depth} < ${toScalar({ kind: 'parameter', node: maxDepth }).sql}`);
  const rest = steps.select([...nextKey, ...columns(next, from), ...inWalk('start'), ...marks, sql`${depth} + 1`]);

  const heading = [...names('key'), ...names('link', from), ...names('start'), ...names('mark'), 'depth'];
  const keys = sql.join(inWalk('key'));
  const reached = sql`(with recursive ${sql.id(walk)}(${sql.join(heading.map((name) => sql.id(name)))}) as (${first} union all ${rest}) select ${keys}, min(${depth}) as "depth" from ${sql.id(walk)} where ${depth} >= ${sql.lit(step.data.includeSelf ? 0 : 1)} group by ${keys})`;

  const result = openEntities(translation, (step.shape as { type: EntityValue['type'] }).type);
  const found = entityOf(result);
  const on = allOf(pairwiseEqual(key.map(found.column), inWalk('key')));
  result.joins.push(() => sql`join ${reached} as ${sql.id(walk)} on ${on}`);
  result.element = { ...found, includes: start.includes };
  result.order = [{ value: scalar(depth, computedType('integer', 'the depth'), false), isDescending: false }];
  result.stabilize();
  return result;
}

import type { Property } from '@keelson/model';
import type { Parameter } from '@keelson/postgres';
import { sql } from 'kysely';
import { asOperand } from '../relational/operands';
import type { Relation } from '../relational/relation';
import { type ScalarType, typeOfProperty } from '../relational/scalar-types';
import { cast, extraPlaceholder, placeholder, type Sql, typedLike } from '../relational/sql';
import { RowLayout } from '../shaping/row-layout';
import { planRows, type QueryPlan } from './prepared-query';

/** One way to find entities by a key: for one key, and for any number. */
export interface LookupPlan {
  readonly keyTypes: readonly ScalarType[];
  /** Its extras are the key's texts. */
  readonly forOne: QueryPlan;
  /** Its extras are an array for each column of the keys. Each row starts with the place of its key, from 1. */
  forMany(): QueryPlan;
}

/** `open` gives the entities for a key, whose parts it is given as SQL. */
export function planLookup(
  properties: readonly Property[],
  isTracking: boolean,
  open: (key: readonly Sql[]) => Relation,
): LookupPlan {
  const keyTypes = properties.map(typeOfProperty);
  const key = keyTypes.map((type, at) => asOperand(untypedExtra(at), type));
  let forMany: QueryPlan | undefined;
  return {
    keyTypes,
    forOne: named(planRows(open(key), new RowLayout(isTracking, 'single'))),
    forMany: () => (forMany ??= named(planForMany(keyTypes, isTracking, open))),
  };
}

/** Postgres matches the keys to the rows, whatever their collation or their type's idea of equality. */
function planForMany(
  keyTypes: readonly ScalarType[],
  isTracking: boolean,
  open: (key: readonly Sql[]) => Relation,
): QueryPlan {
  const parts = keyTypes.map(wantedColumn);
  const arrays = sql.join(parts.map(({ array }) => array));
  const names = sql.join(parts.map((_, at) => sql.id(`k${at}`)));
  const relation = open(parts.map(({ column }) => column));
  relation.joins.push(() => sql`cross join unnest(${arrays}) with ordinality as "wanted"(${names}, "n")`);
  const layout = new RowLayout(isTracking, 'single');
  layout.append(sql.id('wanted', 'n'), 'bigint');
  return planRows(relation, layout);
}

function wantedColumn(type: ScalarType, at: number): { array: Sql; column: Sql } {
  const column = sql.id('wanted', `k${at}`);
  // `unnest` would flatten an array of arrays.
  if (type.castType.endsWith(']'))
    return { array: extraPlaceholder(at, 'text[]'), column: cast(column, type.castType) };
  if (!type.isCustom) return { array: extraPlaceholder(at, `${type.castType}[]`), column };
  return { array: typedLike(untypedExtra(at), sql`array[${asOperand(sql`null`, type)}]`), column };
}

function untypedExtra(at: number): Sql {
  return placeholder((_values, extras) => extras[at] as Parameter);
}

/** The key finds the rows, whatever values the filters have, so one plan of Postgres's suits every run. */
function named(plan: QueryPlan): QueryPlan {
  return { ...plan, statement: { ...plan.statement, isUnnamed: false } };
}

import type { EntityType, Property, RowPart } from '@keelson/model';
import { sql } from 'kysely';
import { QueryError } from '../errors/query-error';
import { argument, type Node } from '../expressions/nodes';
import { assignedValue } from '../operators/assigned-values';
import type { LockWait, Relation } from '../relational/relation';
import { bind, emptyScope, type Translation } from '../relational/scope';
import { allOf, type CompiledStatement, compileStatement, pairwiseEqual, type Sql, tableName } from '../relational/sql';
import { keyOf } from '../relational/values';
import { entityOf } from './entity-source';
import { translate } from './translate-expression';
import { translateSequence } from './translate-sequence';

export interface BulkPlan extends CompiledStatement {
  /** The number of entities is the statement's one value, since it writes to several tables. */
  readonly returnsCount: boolean;
}

type Assignments = ReadonlyMap<Property, Sql>;

export interface BulkWrite {
  readonly parts: readonly Node[];
  readonly type: EntityType;
  /** The assignments of an update. A delete has none. */
  readonly lambda: Node | undefined;
  readonly lock: LockWait | undefined;
  /** Filled with a sentence for each column that a computed value may not fit. */
  readonly misfits: Set<string>;
}

/** One statement that updates or deletes the rows of a query. */
export function planBulkWrite(translation: Translation, { parts, type, lambda, lock, misfits }: BulkWrite): BulkPlan {
  const scope = emptyScope(translation);
  const assign = (relation: Relation): Assignments | undefined => {
    if (!lambda) return undefined;
    const row = bind(scope, argument(lambda, 0), relation.element, relation);
    return new Map(
      argument(lambda, 1).args.map((assignment) => {
        const property = argument(assignment, 0).data as Property;
        return [property, assignedValue(property, translate(argument(assignment, 1), row), misfits)];
      }),
    );
  };
  const isPlain =
    !lock && parts.every((part) => plainParts.has(part.op) && (part.op !== 'set' || part.args.length === 0));
  const isSpread = type.mappingStrategy === 'tpc' && type.concreteTypes.length !== 1;
  if (isPlain && isSpread) {
    const writes = type.concreteTypes.map((only) => {
      const relation = translateSequence(parts, scope, { only });
      return sql`${writeInPlace(relation, assign(relation))} returning 1`;
    });
    return counted(writes, writes.length);
  }
  if (isPlain && type.rowParts.length <= 1) {
    const relation = translateSequence(parts, scope, {
      only: type.mappingStrategy === 'tpc' ? type.concreteTypes[0] : undefined,
    });
    return { ...compileStatement(writeInPlace(relation, assign(relation))), returnsCount: false };
  }
  if (isSpread || !type.primaryKey) {
    const reason = isSpread ? 'is spread over several tables' : 'has no key';
    throw new QueryError('unsupported', `${type.name} ${reason}, so a bulk write can use only where() and ofType().`);
  }
  // Locking makes Postgres test and compute each row again after a concurrent change, as a plain update does.
  const [source] = parts as [Node];
  const canLock = source.op !== 'set' || (source.args.length === 0 && source.data.mappingStrategy !== 'tpc');
  const relation = translateSequence(parts, scope, { lock: lock ?? (canLock ? 'wait' : undefined) });
  return writeByKey(relation, type, assign(relation));
}

const plainParts = new Set<string>([
  'set',
  'where',
  'ofType',
  'include',
  'orderBy',
  'orderByDescending',
  'thenBy',
  'thenByDescending',
]);

/** An `update` cannot outer-join its own table, so what needs joins goes into a correlated subquery. */
function writeInPlace(relation: Relation, assignments: Assignments | undefined): Sql {
  const hasJoins = relation.joins.length > 0;
  const joined = relation.from(sql`(select) as ${sql.id(relation.translation.alias())}`);
  const conditions = allOf(relation.conditions);
  const filter = hasJoins ? sql`exists (select from ${joined} where ${conditions})` : conditions;
  if (!assignments) return sql`delete from ${relation.source()} where ${filter}`;
  const settings = [...assignments].map(
    ([{ columnName }, value]) =>
      sql`${sql.id(columnName)} = ${hasJoins ? sql`(select ${value} from ${joined})` : value}`,
  );
  return sql`update ${relation.source()} set ${sql.join(settings)} where ${filter}`;
}

function writeByKey(relation: Relation, type: EntityType, assignments: Assignments | undefined): BulkPlan {
  const key = type.primaryKey?.properties ?? [];
  const values = [...keyOf(entityOf(relation)).map((part) => part.sql), ...(assignments?.values() ?? [])];
  const chosen = relation.select(values.map((value, index) => sql`${value} as ${sql.id(`c${index}`)}`));
  const chosenAt = (index: number): Sql => sql.id('w0', `c${index}`);
  const match = allOf(
    pairwiseEqual(
      key.map(({ columnName }) => sql.id('target', columnName)),
      key.map((_, index) => chosenAt(index)),
    ),
  );
  const rowParts = type.mappingStrategy === 'tpc' ? (type.concreteTypes[0] as EntityType).rowParts : type.rowParts;
  // The rows in the tables of derived classes go with the root's, by cascade.
  const writes = (assignments ? rowParts : rowParts.slice(0, 1)).flatMap((part: RowPart): Sql[] => {
    const target = sql`${tableName(part.table)} as "target"`;
    if (!assignments) return [sql`delete from ${target} using "w0" where ${match}`];
    const settings = [...assignments.keys()].flatMap((property, index) =>
      part.properties.includes(property) || type.mappingStrategy !== 'tpt'
        ? [sql`${sql.id(property.columnName)} = ${chosenAt(key.length + index)}`]
        : [],
    );
    return settings.length > 0 ? [sql`update ${target} set ${sql.join(settings)} from "w0" where ${match}`] : [];
  });
  return counted([sql`${chosen}`, ...writes], 1);
}

/** Runs the statements as `w0`, `w1` and so on, and adds up the rows that the first few give. */
function counted(statements: readonly Sql[], countedOnes: number): BulkPlan {
  const named = statements.map((statement, index) => sql`${sql.id(`w${index}`)} as (${statement})`);
  const counts = statements.slice(0, countedOnes).map((_, index) => sql`(select count(*) from ${sql.id(`w${index}`)})`);
  const query = named.length > 0 ? sql`with ${sql.join(named)} select ${sql.join(counts, sql` + `)}` : sql`select 0`;
  return { ...compileStatement(query), returnsCount: true };
}

import type { EntityType, Property, RowPart } from '@keelson/model';
import { sql } from 'kysely';
import { QueryError } from '../errors/query-error';
import { argument, type Node } from '../expressions/nodes';
import { assignedValue } from '../operators/assigned-values';
import { type LockWait, Relation } from '../relational/relation';
import { emptyScope, type Translation } from '../relational/scope';
import { allOf, pairwiseEqual, type Sql, tableName } from '../relational/sql';
import { viewFrom } from '../relational/subqueries';
import { type EntityValue, keyOf, memoize } from '../relational/values';
import { enterCallback } from './callbacks';
import { entityOf, openEntities } from './entity-source';
import { spansRows } from './spanning-nodes';
import { translate } from './translate-expression';
import { type SequenceOptions, translateSequence } from './translate-sequence';
import { deleteReferring, unconstrainedForeignKeys } from './unconstrained-rows';
import { type WriteStep, WriteSteps } from './write-steps';

export interface BulkWrite {
  readonly parts: readonly Node[];
  readonly type: EntityType;
  /** The assignments of an update. A delete has none. */
  readonly lambda: Node | undefined;
  readonly lock: LockWait | undefined;
  /** Whether the rows that are written will be read. */
  readonly givesRows: boolean;
  /** Filled with a sentence for each column that a computed value may not fit. */
  readonly misfits: Set<string>;
}

/** A plain `update` or `delete`, or else steps, and a select of the entities that they write, as they leave them. */
export type BulkStatement = { readonly plain: Sql } | { readonly steps: WriteSteps; readonly written: Relation };

/** The rows to write, and for an update the new value of each column. */
interface Target {
  readonly rows: Relation;
  readonly assignments: ReadonlyMap<Property, Sql> | undefined;
}

const filters = new Set<string>(['set', 'where', 'ofType', 'include']);
const orders = new Set<string>(['orderBy', 'orderByDescending', 'thenBy', 'thenByDescending']);

/** One statement that updates or deletes the rows of a query. */
export function translateBulkWrite(translation: Translation, write: BulkWrite): BulkStatement {
  const { parts, type, lambda, lock, givesRows } = write;
  const [source] = parts as [Node];
  const isTpc = type.mappingStrategy === 'tpc';
  const isSpread = isTpc && type.concreteTypes.length !== 1;
  const canGoByKey = !isSpread && type.primaryKey !== undefined;
  // A plain write gives its rows in no order, and without the columns of derived tables.
  const needsSelect =
    givesRows && canGoByKey && (type.mappingStrategy === 'tpt' || parts.some(({ op }) => orders.has(op)));
  const isPlain =
    !lock &&
    !needsSelect &&
    source.args.length === 0 &&
    (isSpread || type.rowParts.length <= 1) &&
    parts.every(({ op }) => filters.has(op) || orders.has(op)) &&
    ![...parts, ...(lambda ? [lambda] : [])].some(spansRows);
  const unconstrained = lambda ? [] : unconstrainedForeignKeys(type);
  const steps = new WriteSteps();
  let written: Relation;
  if (isPlain) {
    const targets = (isTpc ? type.concreteTypes : [undefined]).map((only) => targetOf(translation, write, { only }));
    if (targets.length === 1 && !givesRows && unconstrained.length === 0)
      return { plain: inPlace(targets[0] as Target) };
    written = writeEach(steps, targets, translation, type);
  } else if (canGoByKey) {
    // Locking makes Postgres test and compute each row again after a concurrent change, as a plain update does.
    const canLock = source.op !== 'set' || (source.args.length === 0 && source.data.mappingStrategy !== 'tpc');
    written = writeByKey(steps, targetOf(translation, write, { lock: lock ?? (canLock ? 'wait' : undefined) }), type);
  } else {
    const reason = isSpread ? 'is spread over several tables' : 'has no key';
    throw new QueryError('unsupported', `${type.name} ${reason}, so a bulk write can use only where() and ofType().`);
  }
  for (const statement of unconstrained.flatMap((key) => deleteReferring(key, written))) steps.write(statement);
  return { steps, written };
}

function targetOf(translation: Translation, { parts, lambda, misfits }: BulkWrite, options: SequenceOptions): Target {
  const scope = emptyScope(translation);
  const rows = translateSequence(parts, scope, options);
  if (!lambda) return { rows, assignments: undefined };
  const row = enterCallback(rows, lambda, scope);
  const assignments = argument(lambda, 1).args.map((assignment) => {
    const property = argument(assignment, 0).data as Property;
    return [property, assignedValue(property, translate(argument(assignment, 1), row), misfits)] as const;
  });
  return { rows: row.relation, assignments: new Map(assignments) };
}

/** An `update` cannot outer-join its own table, so what needs joins goes into a correlated subquery. */
function inPlace({ rows, assignments }: Target): Sql {
  const joined = rows.from(sql`(select) as ${sql.id(rows.translation.alias())}`);
  const conditions = allOf(rows.conditions);
  const filter = rows.hasJoins ? sql`exists (select from ${joined} where ${conditions})` : conditions;
  if (!assignments) return sql`delete from ${rows.source()} where ${filter}`;
  const settings = [...assignments].map(
    ([{ columnName }, value]) =>
      sql`${sql.id(columnName)} = ${rows.hasJoins ? sql`(select ${value} from ${joined})` : value}`,
  );
  return sql`update ${rows.source()} set ${sql.join(settings)} where ${filter}`;
}

function writeEach(
  steps: WriteSteps,
  targets: readonly Target[],
  translation: Translation,
  type: EntityType,
): Relation {
  const [first] = targets;
  if (!first) return openEntities(translation, type);
  const writes = targets.map((target) => ({ step: steps.write(inPlace(target)), entity: entityOf(target.rows) }));
  const alias = translation.alias();
  const expose = (pick: (entity: EntityValue) => Sql): Sql =>
    sql.id(alias, writes.map(({ step, entity }) => step.add(pick(entity)))[0] as string);
  expose(() => sql`1`);
  const all = sql.join(
    writes.map(({ step }) => sql`select * from ${sql.id(step.name)}`),
    sql` union all `,
  );
  const written = new Relation(translation, () => sql`(${all}) as ${sql.id(alias)}`);
  return holding(written, entityOf(first.rows), {
    column: (property) => expose((entity) => entity.column(property)),
    classIndex: () => expose((entity) => entity.classIndex()),
  });
}

function writeByKey(steps: WriteSteps, { rows, assignments }: Target, type: EntityType): Relation {
  const entity = entityOf(rows);
  const chosen = steps.select((columns) => sql`${rows.select(columns)}`);
  const key = keyOf(entity).map((part) => chosen.expose(part.sql));
  const inTarget = ({ columnName }: Property): Sql => sql.id('target', columnName);
  const match = allOf(pairwiseEqual((type.primaryKey?.properties ?? []).map(inTarget), key));
  const written = new Relation(rows.translation, () => sql.id(chosen.name));
  const rowParts = type.mappingStrategy === 'tpc' ? (type.concreteTypes[0] as EntityType).rowParts : type.rowParts;
  const holds = (part: RowPart, property: Property): boolean =>
    type.mappingStrategy !== 'tpt' || part.properties.includes(property);
  const updates = new Map<RowPart, WriteStep>();
  // The rows in the tables of derived classes go with the root's, by cascade.
  for (const part of assignments ? rowParts : rowParts.slice(0, 1)) {
    const target = sql`${tableName(part.table)} as "target"`;
    const settings = [...(assignments ?? [])]
      .filter(([property]) => holds(part, property))
      .map(([property, value]) => sql`${sql.id(property.columnName)} = ${chosen.expose(value)}`);
    if (assignments && settings.length === 0) continue;
    const step = steps.write(
      assignments
        ? sql`update ${target} set ${sql.join(settings)} from ${sql.id(chosen.name)} where ${match}`
        : sql`delete from ${target} using ${sql.id(chosen.name)} where ${match}`,
    );
    if (assignments) updates.set(part, step);
    const on = allOf(
      pairwiseEqual(
        key.map((part) => step.expose(part)),
        key,
      ),
    );
    written.joins.push(() => sql`join ${sql.id(step.name)} on ${on}`);
  }
  written.order = rows.order.map((term) => ({
    ...term,
    value: viewFrom(written, (own) => chosen.expose(own))(term.value),
  }));
  return holding(written, entity, {
    column(property) {
      const [, update] = [...updates].find(([part]) => holds(part, property)) ?? [];
      return update ? update.expose(inTarget(property)) : chosen.expose(entity.column(property));
    },
    classIndex: () => chosen.expose(entity.classIndex()),
  });
}

function holding(written: Relation, like: EntityValue, own: Pick<EntityValue, 'column' | 'classIndex'>): Relation {
  const [column, classIndex] = [memoize(own.column), memoize<void, Sql>(own.classIndex)];
  const entity: EntityValue = { ...like, column, classIndex, home: written, references: new Map() };
  written.element = entity;
  written.identity = () => keyOf(entity);
  return written;
}

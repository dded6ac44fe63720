import type { EntityType } from '@keelson/model';
import { sql } from 'kysely';
import { QueryError } from '../errors/query-error';
import { argument, type Navigation, type Node, type NodeOf } from '../expressions/nodes';
import { equal } from '../operators/comparisons';
import { translateFragment } from '../operators/fragments';
import { boundCount, toCondition, toScalar } from '../relational/operands';
import type { LockWait, Relation } from '../relational/relation';
import { typeOfProperty } from '../relational/scalar-types';
import { type Scope, seenThrough } from '../relational/scope';
import { aggregable, pushDown, unpaged } from '../relational/subqueries';
import { type Includes, partsOf, type Value, type View } from '../relational/values';
import { classTest, entityOf, openEntities } from './entity-source';
import { openRelated, ownerProperties } from './members';
import { applyLambda } from './translate-expression';
import { walkTree } from './tree-walk';

export interface SequenceOptions {
  /** For a collection inside a callback: the select that stands for the first part. */
  readonly source?: Relation;
  readonly lock?: LockWait;
  /** Under table-per-concrete-type, the one class whose table is read. */
  readonly only?: EntityType;
}

/** The select for a source and the steps that follow it. */
export function translateSequence(parts: readonly Node[], scope: Scope, options: SequenceOptions = {}): Relation {
  let start = 1;
  let source = parts[0] as Node;
  // Reading a derived class's own tables is cheaper than picking its rows out of the hierarchy's.
  for (let next = parts[start]; source.op === 'set' && next?.op === 'ofType'; next = parts[++start]) {
    source = { ...source, data: next.data };
  }
  let relation = options.source ?? openSource(source, scope, options.only);
  if (options.lock && !parts.some((step) => step.op === 'ancestors' || step.op === 'descendants')) {
    lock(relation, options.lock);
  }
  for (let index = start; index < parts.length; index++) {
    const step = parts[index] as Node;
    if (step.op === 'groupBy') {
      const reopen = (view: View): Relation => translateSequence(parts.slice(0, index), seenThrough(scope, view));
      relation = group(aggregable(relation), argument(step, 0), scope, reopen);
    } else if (step.op === 'ancestors' || step.op === 'descendants') {
      relation = walkTree(relation, step);
      if (options.lock) lock(relation, options.lock);
    } else relation = applyStep(relation, step, scope);
  }
  return relation;
}

/** Steps that neither group nor walk a tree. */
export function applySteps(relation: Relation, steps: readonly Node[], scope: Scope): Relation {
  return steps.reduce((rows, step) => applyStep(rows, step, scope), relation);
}

function openSource(source: Node, { translation }: Scope, only: EntityType | undefined): Relation {
  const parameter = (node: Node): Value => {
    if (node.op === 'value') return { kind: 'parameter', node };
    throw new QueryError('misusedExpression', 'The placeholders of fromSql() take values and sql fragments only.');
  };
  if (source.op === 'set') {
    const [fragment] = source.args as NodeOf<'fragment'>[];
    return openEntities(translation, source.data, { only, sql: fragment && translateFragment(fragment, parameter) });
  }
  const navigation = source.data as Navigation;
  const values = ownerProperties(navigation).map(
    (property, index) => toScalar(parameter(argument(source, index)), { ...typeOfProperty(property), isKey: true }).sql,
  );
  const related = openRelated(translation, navigation, values);
  related.element = { ...entityOf(related), isForOwner: true };
  return related;
}

function lock(relation: Relation, wait: LockWait): void {
  if (relation.tables.size === 0) {
    throw new QueryError(
      'unsupported',
      `The rows of ${entityOf(relation).type.name} come from fromSql() or from several tables, and cannot be locked. ` +
        'Write "for update" in the SQL, or query one concrete class.',
    );
  }
  relation.lock = wait;
  relation.element = { ...entityOf(relation), isLocked: true };
}

function applyStep(input: Relation, step: Node, scope: Scope): Relation {
  const evaluate = (rows: Relation): Value => applyLambda(argument(step, 0), rows.element, rows, scope);
  switch (step.op) {
    case 'select':
      input.element = evaluate(input);
      input.link = undefined;
      return input;
    case 'include':
      input.element = { ...entityOf(input), includes: withPath(entityOf(input).includes, step.args) };
      return input;
    case 'distinct':
      return distinct(aggregable(input));
    case 'skip':
    case 'take':
    case 'limit':
      return page(input, step);
  }
  const relation = unpaged(input);
  if (step.op === 'where') relation.conditions.push(toCondition(evaluate(relation)).sql);
  else if (step.op === 'ofType') {
    relation.conditions.push(classTest(entityOf(relation), step.data).sql);
    relation.element = { ...entityOf(relation), type: step.data, isNullable: false };
  } else {
    if (step.op.startsWith('orderBy')) relation.order = [];
    else if (relation.order.length === 0 || relation.order.some((term) => term.isTieBreak)) {
      throw new QueryError(
        'unsupported',
        `${step.op}() must come after orderBy() or orderByDescending(), and before skip() and take().`,
      );
    }
    const isDescending = step.op.endsWith('Descending');
    const key = evaluate(relation);
    for (const part of partsOf(key, step.op, 'key')) relation.order.push({ value: toScalar(part), isDescending });
  }
  return relation;
}

function page(input: Relation, step: Node): Relation {
  const relation = (step.op === 'skip' ? input.isPaged : input.limit) ? pushDown(input) : input;
  relation.stabilize();
  if (step.op === 'limit') relation.limit = sql.lit(step.data);
  else {
    const count = boundCount(argument(step, 0) as NodeOf<'value'>);
    relation[step.op === 'skip' ? 'offset' : 'limit'] = count;
  }
  return relation;
}

function distinct(relation: Relation): Relation {
  const { element } = relation;
  const parts = partsOf(element, 'distinct', 'columns').map((part) => toScalar(part));
  const dropped = relation.order.findIndex((term) => !parts.some((part) => part.sql === term.value.sql));
  if (dropped >= 0) relation.order.length = dropped;
  relation.isDistinct = true;
  relation.link = undefined;
  relation.hasOwnOrder = false;
  relation.identity = () => partsOf(element, 'distinct', 'key');
  return pushDown(relation, parts);
}

/** Later steps work on a select around the grouping one. Postgres moves their conditions into its `having`. */
function group(rows: Relation, lambda: Node, scope: Scope, reopen: (view: View) => Relation): Relation {
  const { element } = rows;
  const key = applyLambda(lambda, element, rows, scope);
  const parts = partsOf(key, 'groupBy', 'columns').map((part) => toScalar(part).sql);
  rows.groupBy = parts.length > 0 ? parts : [sql`1::integer`];
  rows.order = [];
  rows.link = undefined;
  rows.hasOwnOrder = false;
  rows.identity = () => partsOf(key, 'groupBy', 'key');
  rows.element = {
    kind: 'group',
    key,
    aggregate: (build) => build(element, rows),
    open(view) {
      const items = unpaged(reopen(view));
      const own = partsOf(applyLambda(lambda, items.element, items, seenThrough(scope, view)), 'groupBy', 'key');
      const wanted = partsOf(view(key), 'groupBy', 'key');
      items.conditions.push(...own.map((part, index) => equal(part, wanted[index] as Value).sql));
      return items;
    },
  };
  return pushDown(rows);
}

function withPath(includes: Includes, [hop, ...rest]: readonly Node[]): Includes {
  if (!hop) return includes;
  const navigation = hop.data as Navigation;
  const known = includes.get(navigation);
  const refinement = hop.args.length > 0 ? hop : known?.refinement;
  if (known?.refinement && known.refinement !== refinement) {
    throw new QueryError(
      'unsupported',
      `${navigation.displayName} is included twice with a filter, order or page. Give them once, and include it plainly elsewhere.`,
    );
  }
  return new Map(includes).set(navigation, { refinement, includes: withPath(known?.includes ?? new Map(), rest) });
}

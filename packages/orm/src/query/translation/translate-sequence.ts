import type { EntityType } from '@keelson/model';
import { QueryError } from '../errors/query-error';
import { argument, type Navigation, type Node, type NodeOf } from '../expressions/nodes';
import { withEquality } from '../operators/comparable-pairs';
import { translateFragment } from '../operators/fragments';
import { toCondition, toScalar } from '../relational/operands';
import type { LockWait, Relation } from '../relational/relation';
import { typeOfProperty } from '../relational/scalar-types';
import { type Scope, seenThrough } from '../relational/scope';
import { unpaged } from '../relational/subqueries';
import { partsOf, type Value, type View } from '../relational/values';
import { evaluate } from './callbacks';
import { classTest, entityOf, openEntities } from './entity-source';
import { distinct, group } from './grouping';
import { includesAlong, mergedIncludes } from './includes';
import { join, selectMany } from './joins';
import { openRelated, ownerProperties } from './members';
import { page } from './paging';
import { combine } from './set-operations';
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
  const combining =
    options.lock && parts.find((step) => ['union', 'unionAll', 'intersect', 'except'].includes(step.op));
  if (combining) {
    throw new QueryError(
      'unsupported',
      `The rows of ${combining.op}() cannot be locked. Use where() with or() or in().`,
    );
  }
  let relation = options.source ?? openSource(source, scope, options.only);
  if (options.lock && !parts.some((step) => step.op === 'ancestors' || step.op === 'descendants')) {
    lock(relation, options.lock);
  }
  for (let index = start; index < parts.length; index++) {
    const step = parts[index] as Node;
    if (step.op === 'groupBy') {
      const reopen = (view: View): Relation => translateSequence(parts.slice(0, index), seenThrough(scope, view));
      relation = group(relation, argument(step, 0), scope, reopen);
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
  switch (step.op) {
    case 'select': {
      const [relation, value] = evaluate(input, argument(step, 0), scope, true);
      relation.element = value;
      relation.link = undefined;
      return relation;
    }
    case 'where': {
      const [relation, value] = evaluate(unpaged(input), argument(step, 0), scope);
      relation.conditions.push(toCondition(value).sql);
      return relation;
    }
    case 'ofType': {
      const relation = unpaged(input);
      relation.conditions.push(classTest(entityOf(relation), step.data).sql);
      relation.element = { ...entityOf(relation), type: step.data, isNullable: false };
      return relation;
    }
    case 'include': {
      const entity = entityOf(input);
      input.element = { ...entity, includes: mergedIncludes(entity.includes, includesAlong(step.args)) };
      return input;
    }
    case 'distinct':
      return distinct(input);
    case 'skip':
    case 'take':
    case 'limit':
      return page(input, step);
    case 'join':
    case 'leftJoin':
      return join(input, step, scope);
    case 'selectMany':
      return selectMany(input, step, scope);
    case 'union':
    case 'unionAll':
    case 'intersect':
    case 'except':
      return combine(step.op, input, translateSequence(argument(step, 0).args, scope), step.shape);
    default:
      return sort(unpaged(input), step, scope);
  }
}

function sort(input: Relation, step: Node, scope: Scope): Relation {
  const isFirst = step.op.startsWith('orderBy');
  if (!isFirst && (input.order.length === 0 || input.order.some((term) => term.isTieBreak))) {
    throw new QueryError(
      'unsupported',
      `${step.op}() must come after orderBy() or orderByDescending(), and before skip() and take().`,
    );
  }
  const [relation, key] = evaluate(input, argument(step, 0), scope);
  if (isFirst) relation.order = [];
  const isDescending = step.op.endsWith('Descending');
  for (const part of partsOf(key, step.op, 'key'))
    relation.order.push({ value: withEquality(toScalar(part)), isDescending });
  return relation;
}

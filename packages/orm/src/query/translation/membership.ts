import type { Node } from '../expressions/nodes';
import { equal, inList, isNull, junction } from '../operators/comparisons';
import { documentContains } from '../operators/documents';
import { isLookedUp, matches } from '../operators/matching';
import { toScalar } from '../relational/operands';
import type { Relation } from '../relational/relation';
import type { RowScope } from '../relational/scope';
import { unpaged } from '../relational/subqueries';
import type { ScalarValue, Value } from '../relational/values';
import { exists } from './aggregates';
import { openCollection, translate } from './translate-expression';

/** `value.in(source)`, for a list, an array member, a collection or a query. */
export function translateIn(value: Value, source: Node, scope: RowScope): ScalarValue {
  if (source.op === 'list') return inList(value, source);
  if (source.shape.kind === 'scalar') return documentContains(toScalar(translate(source, scope)), value);
  const open = (): Relation => unpaged(openCollection(source, scope));
  const rows = open();
  const { element } = rows;
  const mayBothBeNull = value.kind === 'scalar' && value.isNullable && element.kind === 'scalar' && element.isNullable;
  if (!mayBothBeNull || !isLookedUp(element, rows)) return has(rows, matches(element, value, rows));
  // Apart, the first test can be hashed or use the index, and the second is run once.
  const nulls = open();
  return junction('or', [
    has(rows, equal({ ...element, isNullable: false }, value)),
    junction('and', [isNull(value), has(nulls, isNull(nulls.element))]),
  ]);
}

function has(rows: Relation, condition: ScalarValue): ScalarValue {
  rows.conditions.push(condition.sql);
  return exists(rows);
}

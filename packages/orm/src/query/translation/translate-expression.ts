import { sql } from 'kysely';
import { QueryError } from '../errors/query-error';
import { argument, describe, type Node, type NodeOf } from '../expressions/nodes';
import { chainOperands } from '../expressions/walks';
import { applyOperator } from '../operators/apply-operator';
import { junction } from '../operators/comparisons';
import { fragmentValue } from '../operators/fragments';
import { jsonMemberValue } from '../operators/json-members';
import { toCondition } from '../relational/operands';
import type { Relation } from '../relational/relation';
import { bindLambda, type RowScope, type Scope, seenThrough } from '../relational/scope';
import type {
  CollectionValue,
  EntityValue,
  GroupValue,
  InlineOwnedValue,
  ObjectValue,
  ScalarValue,
  Value,
} from '../relational/values';
import { sameView, test } from '../relational/values';
import { translateAggregate, translateFirst } from './aggregates';
import { classTest } from './entity-source';
import { memberValue, narrowed } from './members';
import { translateIn } from './membership';
import { translateSequence } from './translate-sequence';

export function applyLambda(lambda: Node, element: Value, relation: Relation, scope: Scope): Value {
  return translate(argument(lambda, 1), bindLambda(scope, lambda, element, relation));
}

export function openCollection(node: Node, scope: RowScope): Relation {
  const value = translate(node, scope);
  if (value.kind === 'collection' || value.kind === 'group') return value.open(sameView);
  throw new QueryError('invalidValue', `${describe(node)} is not a collection.`);
}

/** What a node of a callback comes to for one row. */
export function translate(node: Node, scope: RowScope): Value {
  const computed = scope.computed?.(node);
  if (computed) return computed;
  const arg = (index: number): Value => translate(argument(node, index), scope);
  switch (node.op) {
    case 'variable':
      return scope.lookUp(node);
    case 'value':
      return { kind: 'parameter', node };
    case 'constant':
      return test(sql.lit(node.data), false);
    case 'member':
      return translateMember(arg(0), node, scope);
    case 'field':
      return (arg(0) as ObjectValue).fields.get(node.data) as Value;
    case 'key':
      return (arg(0) as GroupValue).key;
    case 'object': {
      const fields = new Map(node.data.names.map((name, index) => [name, arg(index)]));
      return { kind: 'object', fields, isArray: node.data.isArray };
    }
    case 'sequence': {
      // At once, so that the references that lead to the collection are joined before anything that uses them.
      const source = ['set', 'related'].includes(argument(node, 0).op) ? undefined : (arg(0) as CollectionValue);
      return {
        kind: 'collection',
        open: (view) => translateSequence(node.args, seenThrough(scope, view), { source: source?.open(view) }),
      };
    }
    case 'first':
      return translateFirst(node, scope);
    case 'window':
      throw new QueryError(
        'unsupported',
        `${describe(node)} cannot be used here. Compute it in a select() before this step.`,
      );
    case 'stringJoin':
    case 'any':
    case 'count':
    case 'sum':
    case 'average':
    case 'min':
    case 'max':
      return translateAggregate(node.op, node, scope);
    case 'isType':
      return classTest(arg(0) as EntityValue, node.data);
    case 'asType':
      return narrowed(arg(0) as EntityValue, node.data);
    case 'and':
    case 'or':
      return junction(
        node.op,
        chainOperands(node).map((operand) => toCondition(translate(operand, scope))),
      );
    case 'in':
      return translateIn(arg(0), argument(node, 1), scope);
    case 'fragment':
      return fragmentValue(node, (operand) => translate(operand, scope));
    default:
      return applyOperator(
        node,
        node.args.map((_, index) => arg(index)),
      );
  }
}

function translateMember(owner: Value, { data: member }: NodeOf<'member'>, scope: Scope): Value {
  if (!('memberKind' in member)) return jsonMemberValue(scope.translation, owner as ScalarValue, member);
  return memberValue(owner.kind === 'entity' ? owner : (owner as InlineOwnedValue).entity, member);
}

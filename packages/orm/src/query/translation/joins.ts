import { argument, type Node } from '../expressions/nodes';
import { chainOperands } from '../expressions/walks';
import { arrayElements } from '../operators/array-elements';
import { matches } from '../operators/matching';
import { toCondition } from '../relational/operands';
import type { Relation } from '../relational/relation';
import { bindLambda, pairOf, type Scope } from '../relational/scope';
import { joinLaterally, unpaged } from '../relational/subqueries';
import { type CollectionValue, sameView, type Value } from '../relational/values';
import { evaluate } from './callbacks';
import { translate } from './translate-expression';
import { translateSequence } from './translate-sequence';

export function join(input: Relation, step: Node, scope: Scope): Relation {
  const left = unpaged(input);
  const right = unpaged(translateSequence(argument(step, 0).args, scope));
  const predicate = argument(step, 1);
  const pair = bindLambda(scope, predicate, pairOf(left.element, right.element), right);
  const body = argument(predicate, 1);
  for (const part of body.op === 'and' ? chainOperands(body) : [body]) {
    const sides = part.op === 'eq' && (part.args.map((side) => translate(side, pair)) as [Value, Value]);
    right.conditions.push((sides ? matches(...sides, right) : toCondition(translate(part, pair))).sql);
  }
  return paired(left, right, step.op === 'leftJoin', argument(step, 2), scope);
}

export function selectMany(input: Relation, step: Node, scope: Scope): Relation {
  const [owners, items] = evaluate(unpaged(input), argument(step, 0), scope);
  const rows =
    items.kind === 'scalar' ? arrayElements(scope.translation, items) : (items as CollectionValue).open(sameView);
  return paired(owners, rows, false, step.args[1], scope);
}

/** The pairs come as from nested loops: in the order of the left rows, and for each in the order of the right. */
function paired(left: Relation, right: Relation, isOuter: boolean, result: Node | undefined, scope: Scope): Relation {
  const view = joinLaterally(left, right, isOuter);
  if (right.order.length > 0) {
    left.stabilize();
    left.order.push(...right.order.map((term) => ({ ...term, value: view(term.value) })));
  }
  const { identity } = left;
  left.identity = () => {
    const [own, theirs] = [identity(), right.identity()];
    return own.length > 0 && theirs.length > 0 ? [...own, ...theirs.map(view)] : [];
  };
  left.link = undefined;
  left.parent = undefined;
  left.hasOwnOrder = false;
  left.element = result ? pairOf(left.element, view(right.element)) : view(right.element);
  if (!result) return left;
  const [rows, value] = evaluate(left, result, scope);
  rows.element = value;
  return rows;
}

import { QueryError } from '../errors/query-error';
import { argument, type Node, type NodeOf } from '../expressions/nodes';
import { keepsRows, reachOf } from '../operators/fragment-text';
import { fragmentValue } from '../operators/fragments';
import { windowFunction } from '../operators/windows';
import type { Relation } from '../relational/relation';
import { bind, bindLambda, type RowScope, type Scope } from '../relational/scope';
import { aggregable, wrapped } from '../relational/subqueries';
import { type GroupValue, type ScalarValue, scalar, test, type Value } from '../relational/values';
import { isGroupAggregate, isRowByRow, sourceAndSteps } from './aggregates';
import { operandsOf, spanningNodes } from './spanning-nodes';
import { applyLambda, translate } from './translate-expression';

type Fragment = NodeOf<'fragment'>;

/**
 * The rows for which a step's callback can be worked out, and the scope to do it in. What spans rows is computed in a
 * select of its own, so that it sees just the rows of the steps before it, whatever comes after.
 */
export function enterCallback(input: Relation, lambda: Node, outer: Scope, mayAggregate = false): RowScope {
  let relation = input;
  const computed = new Map<Node, Value>();
  const scope: Scope = { ...outer, computed: (node) => computed.get(node) ?? outer.computed?.(node) };
  const compute = (nodes: readonly Node[], prepare?: (rows: Relation) => void): void => {
    relation = aggregable(relation);
    const row = bindLambda(scope, lambda, relation.element, relation);
    for (const node of nodes) computed.set(node, spanningValue(node, row));
    prepare?.(relation);
    const [above, view] = wrapped(relation);
    for (const [node, value] of computed) computed.set(node, view(value));
    relation = above;
  };
  const { windows, calls } = spanningNodes(lambda);
  const { element } = relation;
  if (element.kind === 'group') {
    // A window in the grouping select would see the groups that an earlier step has dropped.
    const seesAllGroups =
      relation.isAllGroups && relation.conditions.length === 0 && !relation.isPaged && !relation.hasJoins;
    const fragments = [...calls, ...(seesAllGroups ? (windows[0] ?? []) : [])];
    for (const node of fragments) {
      if (node.op !== 'fragment' || !keepsRows(node) || !operandsOf(node).every((arg) => isOfGroup(arg, lambda)))
        continue;
      computed.set(node, groupFragment(node, element, argument(lambda, 0), outer));
    }
  } else if (mayAggregate) {
    const aggregates = calls.filter((node) => reachOf(node as Fragment) === 'aggregate');
    if (aggregates.length > 0) {
      refuseRowValues(lambda, aggregates);
      compute(aggregates, becomeOneRow);
    }
  }
  for (const level of windows) {
    const nodes = level.filter((node) => !computed.has(node));
    if (nodes.length > 0) compute(nodes);
  }
  return bindLambda(computed.size > 0 ? scope : outer, lambda, relation.element, relation);
}

/** What a step's callback gives, and the rows that it gives it for. */
export function evaluate(input: Relation, lambda: Node, scope: Scope, mayAggregate = false): [Relation, Value] {
  const row = enterCallback(input, lambda, scope, mayAggregate);
  return [row.relation, translate(argument(lambda, 1), row)];
}

function spanningValue(node: Node, row: RowScope): ScalarValue {
  if (node.op === 'fragment') return fragmentValue(node, (operand) => translate(operand, row));
  const args = node.args.slice(1).map((arg) => translate(arg, row));
  return windowFunction(node as NodeOf<'window'>, args, row.relation);
}

function refuseRowValues(lambda: Node, aggregates: readonly Node[]): void {
  const pending = [argument(lambda, 1)];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node === argument(lambda, 0)) {
      throw new QueryError(
        'unsupported',
        "select() has an aggregate in an sql fragment, which makes one row of all, and also a row's own value. Use groupBy() or over().",
      );
    }
    if (!aggregates.includes(node)) for (const arg of node.args) pending.push(arg);
  }
}

function becomeOneRow(rows: Relation): void {
  rows.order = [];
  rows.identity = () => [];
  rows.link = undefined;
  rows.element = { kind: 'object', fields: new Map(), isArray: false };
}

/** Whether the select that does the grouping can work this out. */
function isOfGroup(node: Node, lambda: Node): boolean {
  if (node.op === 'variable') return node === argument(lambda, 0);
  if (isGroupAggregate(node)) return isOfGroup(sourceAndSteps(argument(node, 0))[0], lambda);
  if (node.op === 'sequence') {
    const [source, steps] = sourceAndSteps(node);
    return source === argument(lambda, 0) && steps.every((step) => step.op === 'select' && isRowByRow(step));
  }
  const isSubquery = ['any', 'count', 'sum', 'average', 'min', 'max', 'first', 'stringJoin', 'window'].includes(
    node.op,
  );
  // A navigation of the key is joined above the grouping.
  const isNavigation = node.op === 'member' && 'target' in node.data;
  return !isSubquery && !isNavigation && node.args.every((arg) => isOfGroup(arg, lambda));
}

/** In such a fragment, `g.select((row) => row.score)` stands for that value of each row, for an aggregate to take. */
function groupFragment(node: Fragment, group: GroupValue, variable: Node, scope: Scope): ScalarValue {
  const value = group.aggregate((row, rows, inner) => {
    const own = fragmentValue(node, (operand) => {
      if (operand.op !== 'sequence') return translate(operand, bind(scope, variable, inner, rows));
      return sourceAndSteps(operand)[1].reduce(
        (element, step) => applyLambda(argument(step, 0), element, rows, scope),
        row,
      );
    });
    return scalar(own.sql, own.type, true);
  });
  return node.data.kind === 'boolean' ? test(value.sql, true) : value;
}

import type { EntityClass } from '@keelson/model';
import { ExpressionObject, NODE } from './expression-object';
import { type ExpressionShape, elementOf, scalarShape } from './expression-shape';
import { createNode, type Node } from './nodes';
import { toOperand } from './operands';
import { emit } from './recording';
import * as steps from './steps';

function then(collection: ExpressionObject, step: (element: ExpressionShape) => Node): unknown {
  return emit(steps.withStep(collection[NODE], step(elementOf(collection[NODE].shape))));
}

/** The operators of a collection. The public type is `CollectionExpression`. */
export class CollectionObject extends ExpressionObject {
  where(filter: unknown): unknown {
    return then(this, (element) => steps.whereStep(element, filter));
  }

  orderBy(key: unknown, direction?: unknown): unknown {
    return then(this, (element) => steps.orderStep(element, 'orderBy', key, direction));
  }

  orderByDescending(key: unknown): unknown {
    return then(this, (element) => steps.orderStep(element, 'orderByDescending', key));
  }

  thenBy(key: unknown, direction?: unknown): unknown {
    return then(this, (element) => steps.orderStep(element, 'thenBy', key, direction));
  }

  thenByDescending(key: unknown): unknown {
    return then(this, (element) => steps.orderStep(element, 'thenByDescending', key));
  }

  skip(count: unknown): unknown {
    return then(this, (element) => steps.pagingStep(element, 'skip', count));
  }

  take(count: unknown): unknown {
    return then(this, (element) => steps.pagingStep(element, 'take', count));
  }

  distinct(): unknown {
    return then(this, steps.distinctStep);
  }

  ofType(derived: EntityClass): unknown {
    return then(this, (element) => steps.ofTypeStep(element, derived));
  }

  select(projection: unknown): unknown {
    return then(this, (element) => steps.selectStep(element, projection));
  }

  toArray(): unknown {
    return this[NODE].shape.kind === 'group' ? emit(steps.sequenceNode([this[NODE]])) : this;
  }

  firstOrNull(...filter: unknown[]): unknown {
    return emit(createNode('first', [steps.filtered(this[NODE], 'firstOrNull', filter)], elementOf(this[NODE].shape)));
  }

  any(...filter: unknown[]): unknown {
    return emit(steps.aggregateNode(this[NODE], 'any', filter));
  }

  all(filter: unknown): unknown {
    return emit(steps.allNode(this[NODE], filter));
  }

  count(...filter: unknown[]): unknown {
    return emit(steps.aggregateNode(this[NODE], 'count', filter));
  }

  countDistinct(...value: unknown[]): unknown {
    const values = steps.selected(this[NODE], 'countDistinct', value);
    return emit(steps.aggregateNode(steps.withStep(values, steps.distinctStep(elementOf(values.shape))), 'count', []));
  }

  stringJoin(...args: unknown[]): unknown {
    const hasValue = typeof args[0] === 'function';
    const values = steps.selected(this[NODE], 'stringJoin', hasValue ? args.slice(0, 1) : []);
    const separator = toOperand(args[hasValue ? 1 : 0], values, 'stringJoin');
    return emit(createNode('stringJoin', [values, separator], scalarShape));
  }

  sum(...value: unknown[]): unknown {
    return emit(steps.aggregateNode(this[NODE], 'sum', value));
  }

  average(...value: unknown[]): unknown {
    return emit(steps.aggregateNode(this[NODE], 'average', value));
  }

  min(...value: unknown[]): unknown {
    return emit(steps.aggregateNode(this[NODE], 'min', value));
  }

  max(...value: unknown[]): unknown {
    return emit(steps.aggregateNode(this[NODE], 'max', value));
  }
}

export class GroupObject extends CollectionObject {
  get key(): unknown {
    const group = this[NODE];
    return emit(createNode('key', [group], (group.shape as Extract<ExpressionShape, { kind: 'group' }>).key));
  }
}

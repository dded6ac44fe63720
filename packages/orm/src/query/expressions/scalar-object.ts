import { QueryError } from '../errors/query-error';
import { ExpressionObject, NODE, nodeOf } from './expression-object';
import { scalarShape } from './expression-shape';
import { createNode, describe, type Node, type PlainOperator } from './nodes';
import { combine, toCondition, toList, toOperand } from './operands';
import { emit } from './recording';
import { sequenceOfQuery } from './subquery';

function apply(expression: ExpressionObject, op: PlainOperator, operands: readonly unknown[], name: string = op): Node {
  const subject = expression[NODE];
  const args = [subject];
  for (const operand of operands) args.push(toOperand(operand, subject, name));
  return createNode(op, args, scalarShape);
}

function logical(expression: ExpressionObject, op: 'and' | 'or', others: readonly unknown[]): unknown {
  return emit(combine(op, [expression[NODE], ...others.map((other) => toCondition(other, op))]));
}

/** The operators that entities and owned values have too. The public types are in the model package. */
export class ValueObject extends ExpressionObject {
  eq(other: unknown): unknown {
    return emit(apply(this, 'eq', [other]));
  }

  ne(other: unknown): unknown {
    return emit(apply(this, 'ne', [other]));
  }

  in(values: unknown): unknown {
    const source = nodeOf(values) ?? sequenceOfQuery(values);
    return emit(source ? createNode('in', [this[NODE], source], scalarShape) : toList(values, this[NODE]));
  }

  isNull(): unknown {
    return emit(apply(this, 'isNull', []));
  }

  isNotNull(): unknown {
    return emit(createNode('not', [apply(this, 'isNull', [])], scalarShape));
  }
}

/** Every operator on a single value. Translation, which knows the value's type, refuses those that do not suit it. */
export class ScalarObject extends ValueObject {
  get length(): unknown {
    return emit(apply(this, 'length', []));
  }

  between(low: unknown, high: unknown): unknown {
    return emit(combine('and', [apply(this, 'gte', [low], 'between'), apply(this, 'lte', [high], 'between')]));
  }

  and(...others: unknown[]): unknown {
    return logical(this, 'and', others);
  }

  or(...others: unknown[]): unknown {
    return logical(this, 'or', others);
  }

  concat(...parts: unknown[]): unknown {
    return emit(apply(this, 'concat', parts));
  }

  choose(whenTrue: unknown, whenFalse: unknown): unknown {
    return emit(apply(this, 'choose', [whenTrue, whenFalse]));
  }

  round(places: unknown = 0): unknown {
    if (!Number.isInteger(places)) {
      throw new QueryError('invalidValue', `${describe(this[NODE])}.round() takes a whole number of places.`);
    }
    return emit(apply(this, 'round', places === 0 ? [] : [places]));
  }
}

const unary: readonly PlainOperator[] = ['not', 'abs', 'floor', 'ceil', 'toLowerCase', 'toUpperCase', 'trim'];
const binary: readonly PlainOperator[] = [
  ...(['gt', 'gte', 'lt', 'lte', 'coalesce'] as const),
  ...(['add', 'subtract', 'multiply', 'divide', 'modulo'] as const),
  ...(['contains', 'startsWith', 'endsWith', 'like', 'ilike'] as const),
  ...(['containsAll', 'containsAny', 'get', 'hasKey'] as const),
];

for (const op of [...unary, ...binary]) {
  const isUnary = unary.includes(op);
  Object.defineProperty(ScalarObject.prototype, op, {
    value(this: ScalarObject, operand: unknown): unknown {
      return emit(apply(this, op, isUnary ? [] : [operand]));
    },
  });
}

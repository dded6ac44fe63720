import { types } from 'node:util';
import { QueryError } from '../errors/query-error';
import { datePartNode, shiftNode, sinceNode, truncateNode } from './date-operands';
import { ExpressionObject, NODE, nodeOf } from './expression-object';
import { scalarShape } from './expression-shape';
import { createNode, describe, type Node } from './nodes';
import { combine, toCondition, toList, toOperand } from './operands';
import type { PlainOperator } from './operator-names';
import { emit } from './recording';
import { postgresPattern } from './regular-expressions';
import { sequenceOfQuery } from './subquery';
import { replaceNode, searchNode } from './text-operands';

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

  substring(start: unknown, end?: unknown): unknown {
    return emit(apply(this, 'substring', end === undefined ? [start] : [start, end]));
  }

  replaceAll(sought: unknown, replacement: unknown): unknown {
    return emit(replaceNode(this[NODE], sought, replacement));
  }

  padStart(length: unknown, fill: unknown = ' '): unknown {
    return emit(apply(this, 'padStart', [length, fill]));
  }

  padEnd(length: unknown, fill: unknown = ' '): unknown {
    return emit(apply(this, 'padEnd', [length, fill]));
  }

  matches(pattern: unknown): unknown {
    return emit(apply(this, 'matches', [types.isRegExp(pattern) ? postgresPattern(this[NODE], pattern) : pattern]));
  }

  search(words: unknown, config?: unknown): unknown {
    return emit(searchNode('search', this[NODE], words, config));
  }

  searchRank(words: unknown, config?: unknown): unknown {
    return emit(searchNode('searchRank', this[NODE], words, config));
  }

  truncate(unit: unknown, ...zone: unknown[]): unknown {
    return emit(truncateNode(this[NODE], unit, zone));
  }

  plus(duration: unknown, ...zone: unknown[]): unknown {
    return emit(shiftNode('plus', this[NODE], duration, zone));
  }

  minus(duration: unknown, ...zone: unknown[]): unknown {
    return emit(shiftNode('minus', this[NODE], duration, zone));
  }

  since(other: unknown, unit: unknown, ...zone: unknown[]): unknown {
    return emit(sinceNode(this[NODE], other, unit, zone));
  }
}

const unary: readonly PlainOperator[] = ['not', 'abs', 'floor', 'ceil', 'toLowerCase', 'toUpperCase', 'trim', 'toText'];
const binary: readonly PlainOperator[] = [
  ...(['gt', 'gte', 'lt', 'lte', 'coalesce'] as const),
  ...(['add', 'subtract', 'multiply', 'divide', 'modulo'] as const),
  ...(['contains', 'startsWith', 'endsWith', 'like', 'ilike', 'indexOf'] as const),
  ...(['cosineDistance', 'l2Distance', 'innerProduct'] as const),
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

for (const op of ['year', 'month', 'day', 'hour', 'minute', 'dayOfWeek', 'toDateOnly'] as const) {
  Object.defineProperty(ScalarObject.prototype, op, {
    value(this: ScalarObject, ...zone: unknown[]): unknown {
      return emit(datePartNode(op, this[NODE], zone));
    },
  });
}

import { QueryError } from '../errors/query-error';
import { describe, type Node } from '../expressions/nodes';
import { toCondition, toScalar } from '../relational/operands';
import type { ScalarValue, Value } from '../relational/values';
import { choose, coalesce } from './alternatives';
import { arithmetic, numberFunction } from './arithmetic';
import { compare, isNull, negate } from './comparisons';
import { clock, datePart, shift, since, truncate } from './dates';
import { arrayLength, documentContains, documentOperator, isDocument } from './documents';
import { search } from './search';
import { matchText, textFunction } from './text';
import { numberAsText, replaceAll, textPart } from './text-parts';
import { distance } from './vectors';

/** Operators that need only the values of their operands. */
export function applyOperator(node: Node, args: readonly Value[]): ScalarValue {
  const [first, second, third] = args as [Value, Value, Value];
  const subject = describe(node);
  switch (node.op) {
    case 'not':
      return negate(toCondition(first));
    case 'isNull':
      return isNull(first);
    case 'eq':
    case 'ne':
    case 'gt':
    case 'gte':
    case 'lt':
    case 'lte':
      return compare(node.op, first, second);
    case 'add':
    case 'subtract':
    case 'multiply':
    case 'divide':
    case 'modulo':
      return arithmetic(node.op, first, second, subject);
    case 'abs':
    case 'floor':
    case 'ceil':
    case 'round':
      return numberFunction(node.op, first, second, subject);
    case 'coalesce':
      return coalesce(first, second, subject);
    case 'choose':
      return choose(toCondition(first).sql, second, third, subject);
    case 'contains':
      return isDocument(toScalar(first))
        ? documentContains(toScalar(first), second)
        : matchText(node.op, first, second);
    case 'startsWith':
    case 'endsWith':
    case 'like':
    case 'ilike':
    case 'matches':
      return matchText(node.op, first, second);
    case 'length':
      return isDocument(toScalar(first)) ? arrayLength(toScalar(first), subject) : textFunction(node.op, args, subject);
    case 'toLowerCase':
    case 'toUpperCase':
    case 'trim':
    case 'concat':
      return textFunction(node.op, args, subject);
    case 'containsAll':
    case 'containsAny':
    case 'get':
    case 'hasKey':
      return documentOperator(node.op, toScalar(first), second);
    case 'substring':
    case 'indexOf':
    case 'padStart':
    case 'padEnd':
      return textPart(node.op, args, subject);
    case 'replaceAll':
      return replaceAll(args, node.data, subject);
    case 'toText':
      return numberAsText(first, subject);
    case 'search':
    case 'searchRank':
      return search(node.op, args, node.data, subject);
    case 'cosineDistance':
    case 'l2Distance':
    case 'innerProduct':
      return distance(node.op, first, second, subject);
    case 'now':
      return clock();
    case 'year':
    case 'month':
    case 'day':
    case 'hour':
    case 'minute':
    case 'dayOfWeek':
    case 'toDateOnly':
      return datePart(node.op, first, second, subject);
    case 'truncate':
      return truncate(node.data, first, second, subject);
    case 'plus':
    case 'minus':
      return shift(node.op, node.data, args, subject);
    case 'since':
      return since(node.data, args, subject);
    default:
      throw new QueryError('unsupported', `${subject} cannot be used as a value.`);
  }
}

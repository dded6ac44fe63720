import { isVectorType, parseStoreType, type ValueKind } from '@keelson/model';
import { type ExpressionShape, elementOf, type ValueFamily } from './expression-shape';
import { argument, type Node } from './nodes';

// Only messages need a value's family: translation is what refuses an operator that does not suit.

const words = (text: string): string[] => text.split(' ');
const common = words('eq ne in isNull isNotNull coalesce');
const ordered = [...common, ...words('gt gte lt lte between')];
const calendar = words('year month day dayOfWeek truncate plus minus since');
const textResults = words('toLowerCase toUpperCase trim concat substring replaceAll padStart padEnd');
const arithmetic = words('add subtract multiply divide modulo abs floor ceil round');
const distances = words('cosineDistance l2Distance innerProduct');

export const operatorsByFamily: Record<ValueFamily, readonly string[]> = {
  text: [
    ...ordered,
    ...words('contains startsWith endsWith like ilike matches length indexOf'),
    ...textResults,
    'search',
    'searchRank',
  ],
  number: [...ordered, ...arithmetic, 'toText'],
  boolean: [...common, ...words('and or not choose')],
  date: [...ordered, ...calendar, ...words('hour minute toDateOnly')],
  day: [...ordered, ...calendar],
  array: words('eq ne isNull isNotNull contains containsAll containsAny length'),
  json: [...ordered, ...words('get contains hasKey')],
  vector: [...words('eq ne isNull isNotNull'), ...distances],
  other: ordered,
};

const byKind: Record<ValueKind, ValueFamily> = {
  string: 'text',
  integer: 'number',
  double: 'number',
  numeric: 'number',
  bigint: 'number',
  decimal: 'number',
  boolean: 'boolean',
  timestamp: 'date',
  dateOnly: 'day',
  json: 'json',
  bytes: 'other',
  uuid: 'other',
};

const numberResults = words('length indexOf searchRank year month day hour minute dayOfWeek since count sum average');
const tests = words(
  'eq ne gt gte lt lte and or not in isNull any isType contains startsWith endsWith like ilike matches',
);
const byOperator = new Map<string, ValueFamily>([
  ...[...textResults, 'toText', 'stringJoin'].map((op) => [op, 'text'] as const),
  ...[...arithmetic, ...distances, ...numberResults].map((op) => [op, 'number'] as const),
  ...[...tests, ...words('search containsAll containsAny hasKey')].map((op) => [op, 'boolean'] as const),
  ['now', 'date'],
  ['toDateOnly', 'day'],
  ['get', 'json'],
]);

const byValueClass: Partial<Record<string, ValueFamily>> = { string: 'text', date: 'date', boolean: 'boolean' };

export function familyOfValue(node: Node): ValueFamily | undefined {
  switch (node.op) {
    case 'member': {
      if (!('valueType' in node.data)) return undefined;
      const { valueType, converter } = node.data;
      if (converter && !valueType.isArray) return 'other';
      if (!valueType.isArray) return byKind[valueType.kind];
      return 'storeType' in node.data && isVectorType(parseStoreType(node.data.storeType)) ? 'vector' : 'array';
    }
    case 'fragment':
      return byKind[node.data.kind];
    case 'value':
      return typeof node.data === 'number' || typeof node.data === 'bigint' ? 'number' : byValueClass[node.tag];
    case 'coalesce':
    case 'truncate':
    case 'plus':
    case 'minus':
      return familyOfValue(argument(node, 0));
    case 'choose':
      return familyOfValue(argument(node, 1));
    case 'window':
      return ['lag', 'lead', 'min', 'max'].includes(node.data.name) ? familyOfValue(argument(node, 1)) : 'number';
    case 'min':
    case 'max':
      return familyOfShape(elementOf(argument(node, 0).shape));
    default:
      return familyOfShape(node.shape) ?? byOperator.get(node.op);
  }
}

function familyOfShape(shape: ExpressionShape): ValueFamily | undefined {
  return shape.kind === 'scalar' ? shape.family : undefined;
}

/** The shape by which later steps know a node that a projection gives. */
export function shapeAsResult(node: Node): ExpressionShape {
  return node.shape.kind === 'scalar' ? { kind: 'scalar', family: familyOfValue(node) } : node.shape;
}

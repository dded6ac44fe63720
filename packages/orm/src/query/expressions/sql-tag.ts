import type {
  DateOnly,
  Decimal,
  Double,
  ExpressionOf,
  JsonExpression,
  Predicate,
  Uuid,
  ValueKind,
} from '@keelson/model';
import { QueryError } from '../errors/query-error';
import { nodeOf } from './expression-object';
import { scalarShape } from './expression-shape';
import { createNode, type Node } from './nodes';
import { undefinedValue, valueNode } from './operands';
import { emit } from './recording';

const templateTags = new WeakMap<object, string>();

export function checkTemplate(name: string, strings: unknown, values: readonly unknown[]): asserts strings is string[] {
  if (!Array.isArray(strings) || !('raw' in strings) || strings.length !== values.length + 1) {
    throw new QueryError(
      'invalidValue',
      `${name} is a template tag: write ${name}\`… \${value}\` with no brackets, so that values are bound.`,
    );
  }
  if (strings.includes(undefined)) {
    throw new QueryError('invalidValue', `The template of ${name} has a bad escape. Write a backslash as \\\\.`);
  }
  const missing = values.indexOf(undefined);
  if (missing >= 0) throw undefinedValue(`Placeholder ${missing + 1} of ${name}`);
}

export function fragmentNode(name: string, kind: ValueKind, strings: unknown, values: readonly unknown[]): Node {
  checkTemplate(name, strings, values);
  let tag = templateTags.get(strings);
  if (tag === undefined) {
    tag = JSON.stringify(strings);
    if (Object.isFrozen(strings)) templateTags.set(strings, tag);
  }
  const args = values.map((value) => nodeOf(value) ?? valueNode(value));
  return createNode('fragment', args, scalarShape, { strings, kind }, kind + tag);
}

type Tag<E> = (strings: TemplateStringsArray, ...values: unknown[]) => E;

/** The `sql` tag. By itself it makes a predicate; its members make values of the type that they name. */
export interface SqlTag extends Tag<Predicate> {
  readonly string: Tag<ExpressionOf<string | null>>;
  readonly integer: Tag<ExpressionOf<number | null>>;
  readonly double: Tag<ExpressionOf<Double | null>>;
  readonly bigint: Tag<ExpressionOf<bigint | null>>;
  readonly decimal: Tag<ExpressionOf<Decimal | null>>;
  readonly timestamp: Tag<ExpressionOf<Date | null>>;
  readonly dateOnly: Tag<ExpressionOf<DateOnly | null>>;
  readonly uuid: Tag<ExpressionOf<Uuid | null>>;
  readonly bytes: Tag<ExpressionOf<Uint8Array | null>>;
  readonly json: <T = string | number | boolean | object>(
    strings: TemplateStringsArray,
    ...values: unknown[]
  ) => JsonExpression<T | null>;
}

function tagFor(kind: ValueKind): Tag<never> {
  return (strings, ...values) => emit(fragmentNode('sql', kind, strings, values)) as never;
}

/**
 * SQL of your own inside a callback. Members in placeholders become columns, and all else is bound.
 *
 * @example db.boats.where((b) => sql`${b.name} ~ ${'^T'}`).select((b) => sql.string`reverse(${b.name})`)
 */
export const sql: SqlTag = Object.assign(tagFor('boolean'), {
  string: tagFor('string'),
  integer: tagFor('integer'),
  double: tagFor('double'),
  bigint: tagFor('bigint'),
  decimal: tagFor('decimal'),
  timestamp: tagFor('timestamp'),
  dateOnly: tagFor('dateOnly'),
  uuid: tagFor('uuid'),
  bytes: tagFor('bytes'),
  json: tagFor('json'),
});

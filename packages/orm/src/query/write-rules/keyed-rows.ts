import type { EntityType, Member, Property } from '@keelson/model';
import { codecFor, encodeArray, type OperationOptions } from '@keelson/postgres';
import type { ContextServices } from '../../services/context-services';
import type { IgnoredFilters } from '../cache/query-shape';
import { QueryDefinition, setNode } from '../definition/query-definition';
import { readAll } from '../execution/reads';
import { type ExpressionShape, scalarShape } from '../expressions/expression-shape';
import { createNode, memberNode, type Node, noArguments } from '../expressions/nodes';
import { toProjection, valueNode } from '../expressions/operands';
import { wrap } from '../expressions/wrap';

// Queries that Keelson makes for itself, by any columns of any type. Values travel as text, which keeps them exact.

/** The text of some columns in one row. */
export type RowTexts = readonly (string | null)[];

export function rowsOf(services: ContextServices, type: EntityType, ignoredFilters: IgnoredFilters): QueryDefinition {
  return new QueryDefinition(services, { record: () => setNode(type) }).withSettings({ ignoredFilters });
}

/** Keeps the rows whose columns hold one of these sets of values. */
export function whereAmong(
  rows: QueryDefinition,
  properties: readonly Property[],
  wanted: readonly RowTexts[],
): QueryDefinition {
  const arrays = properties.map((_, at) => encodeArray(wanted.map((texts) => texts[at] ?? null)));
  const casts = properties.map((property) => `::${codecFor(property).castType}[]`);
  const [last, ...commas] = [`${casts.at(-1)}))`, ...properties.slice(1).map(() => ', ')];
  const strings =
    properties.length === 1
      ? ['', ' = any(', `${casts[0]})`]
      : ['(', ...commas, ') in (select * from unnest(', ...casts.slice(0, -1).map((cast) => `${cast}, `), last];
  return where(rows, (row) =>
    ownSql('boolean', strings, [...properties.map((property) => columnOf(row, property)), ...arrays.map(valueNode)]),
  );
}

export function where(rows: QueryDefinition, test: (row: Node) => Node): QueryDefinition {
  return rows.withStep((element) => createNode('where', [lambdaOn(element, test)], element));
}

/** The text of the columns, for each row. */
export function readTexts(
  rows: QueryDefinition,
  properties: readonly Property[],
  options: OperationOptions | undefined,
): Promise<RowTexts[]> {
  const texts = rows.withStep((element) => {
    const lambda = lambdaOn(element, (row) => toProjection(textsIn(row, properties), 'select'));
    return createNode('select', [lambda], lambda.shape);
  });
  return readAll(texts.withSettings({ isTracking: false }), options) as Promise<RowTexts[]>;
}

/** Expressions for the text of the columns. */
export function textsIn(row: Node, properties: readonly Property[]): unknown[] {
  return properties.map((property) => wrap(ownSql('string', ['', '::text'], [columnOf(row, property)])));
}

export function textsOf(properties: readonly Property[], valueFor: (property: Property) => unknown): RowTexts {
  return properties.map((property) => codecFor(property).encodeOperand(valueFor(property)));
}

export function columnOf(row: Node, member: Member): Node {
  return memberNode(member.holder ? columnOf(row, member.holder) : row, member as Property);
}

function lambdaOn(element: ExpressionShape, bodyOf: (row: Node) => Node): Node {
  const row = createNode('variable', noArguments, element);
  const body = bodyOf(row);
  return createNode('lambda', [row, body], body.shape);
}

function ownSql(kind: 'boolean' | 'string', strings: readonly string[], args: readonly Node[]): Node {
  return createNode('fragment', args, scalarShape, { strings, kind, isOwn: true }, kind + JSON.stringify(strings));
}

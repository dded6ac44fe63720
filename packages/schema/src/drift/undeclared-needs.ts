import { sqlObjectsOf } from '@keelson/model';
import type { DatabaseSchema } from '../database-schema';
import type { LiveObjects } from '../live-objects/live-object';
import { describeObject, isSqlObject, type SchemaNode } from '../objects/kinds';
import { mentionsIn, Strength } from '../objects/mentions';
import { ObjectGraph } from '../objects/object-graph';

const BUILT_IN =
  /^(?:(?:small|big)?(?:int|serial)[248]?|integer|numeric|dec(?:imal)?|real|double|float[48]?|money|bool(?:ean)?|text|name|(?:var|bp)?char|character|national|bytea|(?:var)?bit|date|time(?:stamp)?(?:tz)?|interval|uuid|json(?:b|path)?|xml|inet|cidr|macaddr8?|point|line|lseg|box|path|polygon|circle|ts(?:vector|query)|(?:int[48]|num|ts|tstz|date)(?:multi)?range|[ocxt]id8?|(?:int2|oid)vector|aclitem|refcursor|reg[a-z]+|pg_\w+|txid_snapshot)$/;

/**
 * What the schema's SQL names and an empty database would lack, a sentence each. `live` is a database that the schema
 * works in. Without it, only the types of columns and the targets of foreign keys can be judged.
 */
export function undeclaredNeeds(schema: DatabaseSchema, live?: LiveObjects): string[] {
  const declared = new ObjectGraph(schema).directory;
  const others = [
    ...(live?.objects ?? []).flatMap(({ declaration, on }) => (on ? [] : sqlObjectsOf(declaration, on).slice(0, 1))),
    ...(live?.entries ?? []).map(({ kind, name, schema }) => ({ type: kind, name, schema, create: '' })),
    ...(live?.leftOut ?? []).flatMap(({ type: name, schema }) =>
      name === undefined ? [] : { type: 'type', name, schema, create: '' },
    ),
  ].filter(
    (object) =>
      !['schema', 'comment', 'setting'].includes(object.type) &&
      declared.find({ name: object.name, schema: object.schema ?? 'public' }).length === 0,
  );
  const undeclared = new Set<SchemaNode>(others);
  const graph = new ObjectGraph({ ...schema, objects: [...(schema.objects ?? []), ...others] });

  const found = new Set<string>();
  const report = (user: string, nodes: Iterable<SchemaNode>): void => {
    for (const node of nodes)
      if (undeclared.has(node) && isSqlObject(node)) found.add(`${user} needs ${describeObject(node)}`);
  };
  for (const table of schema.tables) {
    const user = describeObject({ ...table, type: 'table' });
    for (const column of table.columns) {
      const needs = graph.namedByColumn(column);
      report(user, [...needs, ...graph.namedIn(column.defaultSql)]);
      const [first] = mentionsIn(column.type);
      const isKnown = needs.length > 0 || schema.extensions.length > 0 || BUILT_IN.test(first?.name ?? '');
      if (!isKnown) found.add(`${user} needs type ${column.type}`);
    }
    const operatorClasses = table.indexes.flatMap(({ columns }) => columns.map(({ operatorClass }) => operatorClass));
    report(
      user,
      graph.namedIn(
        ...table.checks.map(({ sql }) => sql),
        ...table.indexes.map(({ filter }) => filter),
        ...operatorClasses,
      ),
    );
    for (const { principal } of table.foreignKeys) {
      if (declared.find({ name: principal.name, schema: principal.schema }).length === 0)
        found.add(`${user} needs ${describeObject({ ...principal, type: 'table' })}`);
    }
  }
  for (const object of schema.objects ?? []) {
    report(
      describeObject(object),
      [...graph.needsOf(object)].flatMap(([node, strength]) => (strength >= Strength.Firm ? [node] : [])),
    );
  }
  return [...found];
}

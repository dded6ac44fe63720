import type { EntityType, Property, RowPart } from '@keelson/model';
import { codecFor, quoteLiteral } from '@keelson/postgres';
import { sql } from 'kysely';
import { QueryError } from '../errors/query-error';
import { familyOf } from '../expressions/expression-shape';
import { toCondition } from '../relational/operands';
import { Relation } from '../relational/relation';
import { bind, emptyScope, type Translation } from '../relational/scope';
import { allOf, cast, pairwiseEqual, type Sql, tableName } from '../relational/sql';
import { type EntityValue, keyOf, memoize, type ScalarValue, test } from '../relational/values';
import { translate } from './translate-expression';

/** Where the rows of an entity type come from, if not from all its tables. */
export interface SourceOptions {
  /** The user's own select. */
  readonly sql?: Sql;
  /** Under table-per-concrete-type, the one class whose table is read. */
  readonly only?: EntityType;
}

interface Source {
  readonly relation: Relation;
  readonly column: (property: Property) => Sql;
  readonly classIndex: () => Sql;
}

/** A select of all the entities of a type that the query filters let through. */
export function openEntities(translation: Translation, type: EntityType, options: SourceOptions = {}): Relation {
  const { relation, column, classIndex } = sourceOf(translation, type, options);
  const entity: EntityValue = {
    kind: 'entity',
    type,
    column: memoize(column),
    classIndex: memoize<void, Sql>(classIndex),
    isNullable: false,
    home: relation,
    references: new Map(),
    includes: new Map(),
  };
  relation.element = entity;
  relation.identity = () => keyOf(entity);
  if (type.mappingStrategy === 'tph' && type.baseType) relation.conditions.push(classTest(entity, type).sql);
  applyFilters(relation, entity);
  return relation;
}

export function entityOf(relation: Relation): EntityValue {
  return relation.element as EntityValue;
}

function applyFilters(relation: Relation, entity: EntityValue): void {
  const { translation } = relation;
  const { rootType } = entity.type;
  if (translation.filtering.has(rootType)) return;
  translation.filtering.add(rootType);
  // What a filter joins may lack that same filter, so the query must not share those joins.
  const subject: EntityValue = { ...entity, references: new Map() };
  for (const { args } of translation.filters.get(rootType) ?? []) {
    const [variable, body] = args as [never, never];
    const scope = bind(emptyScope(translation), variable, subject, relation);
    relation.conditions.push(toCondition(translate(body, scope)).sql);
  }
  translation.filtering.delete(rootType);
}

/** Whether an entity's class is `type` or one derived from it. */
export function classTest(entity: EntityValue, type: EntityType): ScalarValue {
  const { discriminator, concreteTypes } = type;
  if (concreteTypes.length === 0) return test(sql`false`, false);
  if (discriminator) {
    const texts = concreteTypes.map((concrete) => codecFor(discriminator).encodeOperand(concrete.discriminatorValue));
    const literals = texts.map((text) => sql.raw(quoteLiteral(text)));
    return test(sql`${entity.column(discriminator)} in (${sql.join(literals)})`, entity.isNullable);
  }
  const tests = entity.isNullable ? keyOf(entity).map((key) => sql`${key.sql} is not null`) : [];
  if (type.mappingStrategy !== 'tph')
    tests.push(sql`${entity.classIndex()} in (${sql.join(concreteTypes.map(indexOf))})`);
  return test(allOf(tests), false);
}

export function indexOf(concrete: EntityType): Sql {
  return sql.lit(concrete.rootType.concreteTypes.indexOf(concrete));
}

function sourceOf(translation: Translation, type: EntityType, options: SourceOptions): Source {
  if (options.sql) return ownSql(translation, type, options.sql);
  if (type.mappingStrategy !== 'tpc') return joinedTables(translation, type);
  const classes = options.only ? [options.only] : type.concreteTypes;
  const [only] = classes;
  if (!only || classes.length > 1) return unionOfTables(translation, classes);
  const source = joinedTables(translation, only);
  return {
    relation: source.relation,
    column: (property) => (only.properties.includes(property) ? source.column(property) : nullFor(property)),
    classIndex: () => cast(indexOf(only), 'integer'),
  };
}

function nullFor(property: Property): Sql {
  return cast(sql`null`, codecFor(property).castType);
}

function ownSql(translation: Translation, type: EntityType, select: Sql): Source {
  if (type.mappingStrategy !== 'tph' && type.derivedTypes.length > 0) {
    throw new QueryError(
      'unsupported',
      `fromSql() cannot tell the class of a ${type.name}, whose hierarchy has no discriminator. Use the set of a class that has no derived ones.`,
    );
  }
  const alias = translation.alias();
  const relation = new Relation(translation, () => sql`${select} as ${sql.id(alias)}`);
  relation.hasOwnOrder = true;
  return {
    relation,
    column: (property) => sql.id(alias, property.columnName),
    classIndex: () => cast(indexOf(type), 'integer'),
  };
}

/** One table, or under table-per-type one for each class: those of derived classes are joined when first needed. */
function joinedTables(translation: Translation, type: EntityType): Source {
  const [first, ...rest] = type.rowParts as [RowPart, ...RowPart[]];
  const rootAlias = translation.alias();
  const relation = new Relation(translation, () => sql`${tableName(first.table)} as ${sql.id(rootAlias)}`);
  relation.tables.set(first.table, rootAlias);
  const keyIn = (alias: string): Sql[] =>
    (type.primaryKey?.properties ?? []).map((key) => sql.id(alias, key.columnName));
  const aliasOf = memoize((table: RowPart['table']): string => {
    if (table === first.table) return rootAlias;
    const alias = translation.alias();
    const isOwn = rest.some((part) => part.table === table);
    if (isOwn) relation.tables.set(table, alias);
    const on = allOf(pairwiseEqual(keyIn(alias), keyIn(rootAlias)));
    relation.joins.push(
      () => sql`${sql.raw(isOwn ? 'join' : 'left join')} ${tableName(table)} as ${sql.id(alias)} on ${on}`,
    );
    return alias;
  });
  for (const part of rest) aliasOf(part.table);
  return {
    relation,
    column(property) {
      if (type.mappingStrategy !== 'tpt') return sql.id(rootAlias, property.columnName);
      const parts = familyOf(type.rootType).flatMap((member) => member.rowParts);
      const { table } = parts.find((part) => part.properties.includes(property)) ?? first;
      return sql.id(aliasOf(table), property.columnName);
    },
    classIndex() {
      const deepestFirst = familyOf(type).slice(1).reverse();
      const cases = deepestFirst.map((derived) => {
        const [key] = keyIn(aliasOf((derived.rowParts.at(-1) as RowPart).table));
        return sql`when ${key} is not null then ${indexOf(derived)}`;
      });
      if (cases.length === 0) return cast(indexOf(type), 'integer');
      return sql`case ${sql.join(cases, sql` `)} else ${indexOf(type)} end`;
    },
  };
}

function unionOfTables(translation: Translation, classes: readonly EntityType[]): Source {
  const alias = translation.alias();
  const wanted: Property[] = [];
  const branch = (concrete: EntityType | undefined): Sql => {
    const columns = wanted.map((property, index) => {
      const column = concrete?.properties.includes(property) ? sql.id(property.columnName) : nullFor(property);
      return sql`, ${column} as ${sql.id(`c${index}`)}`;
    });
    const rest = concrete?.table ? sql`from ${tableName(concrete.table)}` : sql`where false`;
    return sql`select ${concrete ? indexOf(concrete) : sql`0`} as "class"${sql.join(columns, sql``)} ${rest}`;
  };
  const relation = new Relation(translation, () => {
    const branches = classes.length > 0 ? classes.map(branch) : [branch(undefined)];
    return sql`(${sql.join(branches, sql` union all `)}) as ${sql.id(alias)}`;
  });
  return {
    relation,
    column: (property) => sql.id(alias, `c${wanted.push(property) - 1}`),
    classIndex: () => sql.id(alias, 'class'),
  };
}

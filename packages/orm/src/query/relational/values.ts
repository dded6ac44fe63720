import type { Construction, EntityMember, EntityType, JsonMember, OwnedValue, Property } from '@keelson/model';
import { selectedProperties } from '../../mapping/entity-reader';
import { propertiesWithin } from '../../mapping/materializer';
import { QueryError } from '../errors/query-error';
import type { Navigation, Node, NodeOf } from '../expressions/nodes';
import type { Relation } from './relation';
import { computedType, type ScalarType, typeOfProperty } from './scalar-types';
import type { Sql } from './sql';

/** What an expression comes to in SQL. */
export type Value =
  ScalarValue | ParameterValue | EntityValue | InlineOwnedValue | ObjectValue | CollectionValue | GroupValue;

/** Gives a value as it is reached from outside the select that made it. */
export type View = <V extends Value>(value: V) => V;

export const sameView: View = (value) => value;

export interface ScalarValue {
  readonly kind: 'scalar';
  readonly sql: Sql;
  readonly type: ScalarType;
  readonly isNullable: boolean;
  /** A condition: it has no brackets around it, and null means false. */
  readonly isTest?: boolean;
  /** Null is read as `undefined`, as the member would hold it. */
  readonly isOptionalMember?: boolean | undefined;
  /** Where the value is a plain column, which an index may hold. */
  readonly origin?: { readonly entity: EntityValue; readonly property: Property } | undefined;
  /** The opposite of a condition, in a form that an index can answer. */
  readonly negation?: (() => ScalarValue) | undefined;
  /** For a choice between the user's values: the same, with each bound as it would be by itself. */
  readonly retype?: (bind: (branch: Value) => ScalarValue) => ScalarValue;
  readonly jsonPath?: JsonPath;
  readonly nearness?: Nearness | undefined;
  /** It comes from `now()`, whose last digits are nobody's data. */
  readonly isClock?: boolean | undefined;
}

export type Pair = [ScalarValue, ScalarValue];

/** How an index gives the rows in the order of a vector distance. */
export interface Nearness {
  /** What the index sorts by. */
  readonly sql: Sql;
  /** The direction of the distance that puts the nearest first. */
  readonly isDescending: boolean;
  /** Conditions that both vectors are there. */
  readonly present: readonly Sql[];
}

/** A part of a JSON document, as an index would be written for it. */
export interface JsonPath {
  readonly document: Sql;
  /** Absent where the path goes through an array. */
  readonly keys: readonly Sql[] | undefined;
  /** The part as `jsonb`, in which JSON's null is not yet SQL's. */
  readonly asJson: Sql;
  readonly asText: Sql;
}

/** A user's value, which takes its type from what it meets. */
export interface ParameterValue {
  readonly kind: 'parameter';
  readonly node: NodeOf<'value'>;
}

export interface EntityValue {
  readonly kind: 'entity';
  readonly type: EntityType;
  /** Takes the properties of derived types too, and gives the same object each time. */
  readonly column: (property: Property) => Sql;
  /** Where classes have tables of their own: the index into the root type's `concreteTypes`. */
  readonly classIndex: () => Sql;
  readonly isNullable: boolean;
  /** The select to which its references are joined. */
  readonly home: Relation;
  readonly references: Map<Navigation, EntityValue>;
  readonly includes: Includes;
  /** A table-owned value that is read for its owner, without which it cannot be tracked. */
  readonly isForOwner?: boolean;
  readonly isLocked?: boolean;
  /** For a reference that is always there: makes its join an inner one, so that Postgres may start from its index. */
  readonly joinInner?: (() => void) | undefined;
}

export type Includes = ReadonlyMap<Navigation | Property, Include>;

export interface Include {
  /** The hop that filters, sorts or pages it. */
  readonly refinement: Node | undefined;
  readonly includes: Includes;
}

export interface InlineOwnedValue {
  readonly kind: 'owned';
  readonly entity: EntityValue;
  readonly owned: OwnedValue;
}

export interface ObjectValue {
  readonly kind: 'object';
  readonly fields: ReadonlyMap<string, Value>;
  readonly isArray: boolean;
  /** For one that may be missing as a whole: null exactly then. */
  readonly presence?: ScalarValue;
  /** For an owned value that has been taken apart: how to put it together, and what stands for a missing one. */
  readonly owned?: OwnedParts;
}

export interface OwnedParts {
  readonly construction: Construction;
  readonly members: readonly (EntityMember | JsonMember)[];
  readonly emptyValue: null | undefined;
}

export interface CollectionValue {
  readonly kind: 'collection';
  /** A new select of the elements, which refers to its owner through the view. */
  readonly open: (view: View) => Relation;
}

export interface GroupValue {
  readonly kind: 'group';
  readonly key: Value;
  readonly open: (view: View) => Relation;
  /** Adds an aggregate to the select that does the grouping. */
  readonly aggregate: (build: (element: Value, rows: Relation, group: GroupValue) => ScalarValue) => ScalarValue;
}

export function scalar(sql: Sql, type: ScalarType, isNullable: boolean): ScalarValue {
  return { kind: 'scalar', sql, type, isNullable };
}

export function test(sql: Sql, isNullable: boolean): ScalarValue {
  return { kind: 'scalar', sql, type: computedType('boolean', 'a condition'), isNullable, isTest: true };
}

export function propertyValue(entity: EntityValue, property: Property): ScalarValue {
  const isNullable = entity.isNullable || property.isColumnNullable || !entity.type.properties.includes(property);
  const isOptionalMember = !property.isRequired && property.emptyValue === undefined;
  return {
    ...scalar(entity.column(property), typeOfProperty(property), isNullable),
    isOptionalMember,
    origin: { entity, property },
  };
}

/** Whether the model has a plain index that starts with this column. */
export function isIndexed({ origin }: ScalarValue): boolean {
  if (!origin) return false;
  const { indexes, keys } = origin.entity.type;
  const plain = indexes.filter(({ filter, method }) => filter === undefined && method === undefined);
  return [...plain, ...keys].some((index) => index.properties[0] === origin.property);
}

export function keyOf(entity: EntityValue): ScalarValue[] {
  return entity.type.primaryKey?.properties.map((property) => propertyValue(entity, property)) ?? [];
}

/** The single values that make up a value, for `distinct`, `groupBy` and comparisons. */
export function partsOf(value: Value, operator: string, entityParts: 'key' | 'columns'): ScalarValue[] {
  switch (value.kind) {
    case 'scalar':
      return [value];
    case 'parameter':
      return [];
    case 'owned':
      return propertiesWithin(value.owned).map((property) => propertyValue(value.entity, property));
    case 'object':
      return [...value.fields.values()]
        .flatMap((field) => partsOf(field, operator, entityParts))
        .concat(value.presence ?? []);
    case 'entity': {
      const { type } = value;
      if (entityParts === 'key' && type.primaryKey) return keyOf(value);
      const columns = selectedProperties(type).map((property) => propertyValue(value, property));
      if (type.mappingStrategy === 'tph') return columns;
      return [...columns, scalar(value.classIndex(), computedType('integer', type.name), value.isNullable)];
    }
    default:
      throw new QueryError('unsupported', `${operator}() cannot compare collections. Select them in a later step.`);
  }
}

export function memoize<K, V>(compute: (key: K) => V): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as V;
  };
}

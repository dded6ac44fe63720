import type { Declared, ValueKind } from '@keelson/model';
import type {
  ColumnSchema,
  DatabaseSchema,
  EnumSchema,
  ForeignKeySchema,
  IndexSchema,
  KeySchema,
  LiveObject,
  TableSchema,
} from '@keelson/schema';

/** The classes that a database becomes. What they need configured is worked out afterwards. */
export interface Plan extends Pick<DatabaseSchema, 'extensions' | 'extensionSchemas' | 'sequences'> {
  readonly enums: readonly PlannedEnum[];
  readonly classes: readonly PlannedClass[];
  readonly relationships: readonly Relationship[];
  readonly joins: readonly Join[];
  /** The objects that belong to no class. */
  readonly objects: readonly LiveObject[];
  /** What its owner should know about the classes. */
  readonly remarks: readonly string[];
  /** Why the model cannot build an empty database. */
  readonly obstacles: readonly string[];
}

/** A table with only the keys, checks and indexes that fluent calls say. */
export interface PlannedTable extends TableSchema {
  /** The table itself is given as SQL, since it inherits from another or is of a type. */
  readonly isSql: boolean;
  /** The keys that relationships point to. `uniqueConstraints` has the others. */
  readonly alternateKeys: readonly KeySchema[];
  /** The keys and foreign keys that the model follows, and whose constraints are given as SQL. */
  readonly unbuilt: ReadonlySet<KeySchema>;
  /** The column lists over which it is unique in every row. */
  readonly uniqueSets: readonly (readonly string[])[];
}

export interface PlannedEnum {
  readonly name: string;
  readonly source: EnumSchema;
}

/** A class, or the hidden entity of a join table. */
export interface PlannedEntity {
  readonly name: string;
  /** As the model will have it. A view is a table without constraints. */
  readonly table: PlannedTable;
  /** By column name. */
  readonly members: ReadonlyMap<string, PlannedMember>;
}

export interface PlannedClass extends PlannedEntity {
  readonly setName: string;
  readonly configurationName: string;
  readonly isView: boolean;
  /** Those of its table and of that table's partitions. */
  readonly objects: LiveObject[];
  readonly navigations: PlannedNavigation[];
}

export interface PlannedMember {
  readonly name: string;
  readonly column: ColumnSchema;
  kind: ValueKind;
  readonly isArray: boolean;
  readonly isDomain: boolean;
  readonly enum: PlannedEnum | undefined;
  /** A date or time whose default is infinite. */
  readonly isEndless: boolean;
  readonly declarations: Declared<'identity' | 'not null'>[];
  /** A name is that of its sequence. */
  serial?: string | true;
  /** When a trigger gives it a value. */
  filled?: 'onAdd' | 'onAddOrUpdate';
}

export interface PlannedNavigation {
  readonly name: string;
  readonly target: PlannedClass;
  readonly isCollection: boolean;
}

/** A foreign key and the class that it points to. */
export interface Link {
  readonly key: ForeignKeySchema;
  readonly principal: PlannedClass;
}

export interface Relationship extends Link {
  readonly dependent: PlannedClass;
  readonly isUnique: boolean;
  readonly toPrincipal: string;
  /** Absent when the dependent has no key, since nothing can point to such a class. */
  readonly toDependent: string | undefined;
}

/** A many-to-many over a table that holds nothing but two foreign keys. */
export interface Join extends PlannedEntity {
  readonly ends: readonly [JoinEnd, JoinEnd];
}

export interface JoinEnd extends Link {
  /** The collection on `principal` that leads to the other end. */
  readonly collection: string;
}

/** The names of the members behind some of an entity's columns. */
export function membersFor(entity: PlannedEntity, columns: readonly string[]): string[] {
  return columns.flatMap((column) => entity.members.get(column)?.name ?? []);
}

export function columnsOf(index: IndexSchema): string[] {
  return index.columns.map(({ name }) => name);
}

export function sameSet(a: readonly string[], b: readonly string[]): boolean {
  return sameList([...a].sort(), [...b].sort());
}

export function sameList(a: readonly string[] | undefined, b: readonly string[] | undefined): boolean {
  return a?.length === b?.length && (a ?? []).every((item, at) => item === b?.[at]);
}

import type { Conversion, EnumObject, ScalarType } from '../member-types/scalar-type';
import type { DeleteBehavior } from '../metadata/keys';
import type { DataTypeName, Property } from '../metadata/members';
import type { Sequence } from '../metadata/model';
import type { EntityClass } from '../metadata/value-type';
import type { DeclarationSettings } from '../sql-objects/declaration';
import type {
  ConstraintSchemaSettings,
  MemberSchemaSettings,
  RelationshipSchemaSettings,
  TableSchemaSettings,
} from './schema-settings';

/** Whether a member with a backing field is reached through the field or through its accessors. */
export type PropertyAccessMode = 'field' | 'property' | 'fieldDuringConstruction';

export const DATA_TYPE_NAMES: readonly DataTypeName[] = [
  'email',
  'url',
  'phone',
  'creditCard',
  'date',
  'dateTime',
  'time',
  'currency',
  'password',
  'multilineText',
];

/** A bound of `@Range`. A string is a `Decimal` or a `DateOnly`. */
export type RangeBound = number | bigint | string | Date;

export interface ModelSettings extends DeclarationSettings {
  defaultSchema: string;
  migrationsHistoryTable: { readonly name: string; readonly schema?: string };
  accessMode: PropertyAccessMode;
}

export interface TypeSettings extends TableSchemaSettings {
  mapping: 'entity' | 'owned' | 'ignored';
  /** Stands for the class's name. */
  name: string;
  table: string;
  /** `null` is the default schema. */
  schema: string | null;
  view: boolean;
  excludedFromMigrations: boolean;
  comment: string;
  /** `null` is keyless. */
  primaryKey: readonly string[] | null;
  baseType: EntityClass | null;
  mappingStrategy: 'tph' | 'tpt' | 'tpc';
  discriminator: string;
  discriminatorValue: unknown;
  json: boolean;
  jsonColumn: string;
  /** The member of an owned value that points back to its owner. */
  ownerNavigation: string;
  accessMode: PropertyAccessMode;
}

export interface MemberSettings extends MemberSchemaSettings {
  mapping: 'property' | 'navigation' | 'owned' | 'ignored';
  type: ScalarType;
  target: () => EntityClass | readonly [EntityClass];
  collection: boolean;
  enum: EnumObject;
  required: boolean;
  readsNull: boolean;
  columnName: string;
  columnType: string;
  columnOrder: number;
  jsonName: string;
  maxLength: number;
  precision: number;
  scale: number | undefined;
  collation: string | { readonly name: string; readonly schema: string };
  comment: string;
  conversion: Conversion | ScalarType;
  postgresEnum: { readonly name: string | undefined; readonly schema: string | undefined };
  valueGenerated: Property['valueGenerated'];
  identity: 'byDefault' | 'always';
  sentinel: unknown;
  valueGenerator: (context: never) => unknown;
  defaultValue: unknown;
  defaultValueSql: string;
  computedColumnSql: string;
  concurrencyToken: boolean;
  rowVersion: boolean;
  hidden: boolean;
  deferred: boolean;
  stamp: Property['stamp'];
  field: string;
  accessMode: PropertyAccessMode;
  key: true;
  /** On a navigation, its foreign key; on a property, its navigation. */
  foreignKey: readonly string[];
  inverse: string;
  onDelete: DeleteBehavior;
  requiredMessage: string;
  maxLengthMessage: string;
  minLength: { readonly length: number; readonly message?: string };
  range: { readonly min: RangeBound; readonly max: RangeBound; readonly message?: string };
  pattern: { readonly pattern: RegExp | string; readonly message?: string };
  dataType: { readonly type: DataTypeName; readonly message?: string };
}

export interface KeySettings extends ConstraintSchemaSettings {
  name: string;
}

export interface IndexSettings extends ConstraintSchemaSettings {
  name: string;
  unique: boolean;
  /** Empty means all. */
  descending: readonly boolean[];
  include: readonly string[];
  filter: string | null;
  method: string;
  operators: readonly (string | undefined)[];
  nullsDistinct: boolean;
}

export interface RelationshipSettings extends RelationshipSchemaSettings {
  foreignKey: readonly string[];
  principalKey: readonly string[];
  /** The ends of a one-to-one. */
  dependent: EntityClass;
  principal: EntityClass;
  required: boolean;
  onDelete: DeleteBehavior;
  name: string;
}

export type SequenceSettings = Pick<Sequence, 'storeType' | 'isCyclic'> &
  Record<'start' | 'increment' | 'min' | 'max', number | bigint>;

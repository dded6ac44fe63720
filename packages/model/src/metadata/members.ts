import type { EntityType } from './entity-type';
import type { ForeignKeyMetadata } from './keys';
import type { EntityClass, ValueConverter, ValueType } from './value-type';

/** Free-form settings from `hasAnnotation`, or from a user's own decorators and conventions. */
export interface Annotated {
  readonly annotations: Annotations;
}

/** The value that won for each annotation's name. */
export interface Annotations extends ReadonlyMap<string, unknown> {
  /** Every value that was given under a name, the winner first. */
  getAll(name: string): readonly unknown[];
}

/** The kinds of `@DataType`. A save checks the first four, and the others only describe. */
export type DataTypeName =
  'email' | 'url' | 'phone' | 'creditCard' | 'date' | 'dateTime' | 'time' | 'currency' | 'password' | 'multilineText';

/** The JavaScript properties through which a member is reached: its own name, or its backing field's. */
export interface MemberAccess {
  readonly read: string;
  readonly write: string;
  /** The one written while an instance is made from a row. */
  readonly materialize: string;
}

/** What all members have. The members of inline owned values are listed on the entity type that holds the row. */
export interface Member extends Annotated {
  readonly name: string;
  /** The way from the entity, such as `office.street`. The same as `name` outside owned values. */
  readonly path: string;
  /** For messages, such as `Club.office.street`. */
  readonly displayName: string;
  readonly declaringType: EntityType;
  /** The inline owned value that this is a member of. */
  readonly holder: OwnedValue | undefined;
  /** Absent for a shadow member, which the class does not have. */
  readonly access: MemberAccess | undefined;
  /** What the member holds when there is nothing: `null` where its type allows that. */
  readonly emptyValue: null | undefined;
  /** Left out of JSON, in both directions. */
  readonly isHidden: boolean;
}

/** A member that is stored in one column. */
export interface Property extends Member {
  readonly memberKind: 'property';
  readonly valueType: ValueType;
  readonly converter: ValueConverter | undefined;
  /** What the member holds before its conversion. Absent where that is a class, or is not known. */
  readonly ownValueType: ValueType | undefined;
  /** Set for an owned value or collection that is stored as JSON. */
  readonly json: JsonShape | undefined;
  readonly columnName: string;
  /** Columns that have one come first in a new table, lowest first. */
  readonly columnOrder: number | undefined;
  /** As it is written in DDL, such as `character varying(80)`; user-defined types are quoted and qualified. */
  readonly storeType: string;
  /** Where the column's type is a declared domain, or an array of one, the type that holds its values in the end. */
  readonly domainBaseType: string | undefined;
  /** Whether the entity, or the owned value where present, must have a value. */
  readonly isRequired: boolean;
  /** Also true of required members of derived classes in a shared table, and of optional owned values. */
  readonly isColumnNullable: boolean;
  /** A column that Postgres supplies, such as `xmin`: read but never created or written. */
  readonly isSystemColumn: boolean;
  readonly maxLength: number | undefined;
  readonly precision: number | undefined;
  readonly scale: number | undefined;
  readonly collation: string | undefined;
  /** Absent where the search path finds the collation. */
  readonly collationSchema: string | undefined;
  readonly comment: string | undefined;
  /** `onAdd`: the database or Keelson fills it when unset. `onAddOrUpdate`: it is read back after every write. */
  readonly valueGenerated: 'never' | 'onAdd' | 'onAddOrUpdate';
  readonly identity: 'byDefault' | 'always' | undefined;
  /** Set when Keelson, not the database, fills an unset value. */
  readonly generator: 'uuidV7' | undefined;
  /** The user's function that fills an unset value when its entity is added. It takes the context. */
  readonly valueGenerator: ((context: never) => unknown) | undefined;
  /** A value that means unset, as `undefined` does, in an instance that is added. */
  readonly sentinel: unknown;
  readonly dataType: DataTypeName | undefined;
  /** In the member's own terms, before conversion. `undefined` means none. */
  readonly defaultValue: unknown;
  readonly defaultValueSql: string | undefined;
  readonly computedColumnSql: string | undefined;
  /** The computed value is worked out when it is read, and not stored. */
  readonly isVirtual: boolean;
  readonly isConcurrencyToken: boolean;
  /** Read only by a query that includes it. */
  readonly isDeferred: boolean;
  /** The event whose time Keelson writes to it. */
  readonly stamp: 'createdAt' | 'updatedAt' | 'deletedAt' | undefined;
  readonly rules: readonly ValidationRule[];
}

/** A check that a save makes on a value that is present, besides `isRequired` and `maxLength`. */
export interface ValidationRule {
  /** Such as `minLength`, `range`, `pattern` or `dataType`; `required` and `maxLength` only carry a custom message. */
  readonly name: string;
  /** The whole sentence for a failure. It never holds the value. */
  readonly message: string;
  /** Takes the member's own value. Absent for `required` and `maxLength`. */
  readonly test?: (value: unknown) => boolean;
  /** The same rule in JSON Schema's keywords, as far as they can say it. */
  readonly keywords?: Readonly<Record<string, string | number>>;
}

/** How an instance is made from stored values. */
export interface Construction {
  readonly class: EntityClass;
  /** For each constructor parameter, the name of the mapped member that it takes; `undefined` as a whole when unknown. */
  readonly parameters: readonly (string | undefined)[] | undefined;
}

/** An owned value whose members are columns of its owner's table. */
export interface OwnedValue extends Member {
  readonly memberKind: 'owned';
  readonly construction: Construction;
  readonly isRequired: boolean;
  /** Its direct members, by name. */
  readonly members: ReadonlyMap<string, EntityMember>;
}

/** An owned value, or a collection of them, inside a JSON column. */
export interface JsonShape {
  readonly construction: Construction;
  readonly isCollection: boolean;
  /** The collection is a `Set` rather than an array. */
  readonly isSet: boolean;
  readonly members: readonly JsonMember[];
}

/** A member of a JSON-owned value: a scalar, or a nested value when `json` is set. */
export interface JsonMember
  extends Pick<
    Property,
    | 'name'
    | 'displayName'
    | 'emptyValue'
    | 'isHidden'
    | 'ownValueType'
    | 'valueType'
    | 'converter'
    | 'json'
    | 'isRequired'
    | 'maxLength'
    | 'rules'
  > {
  /** The key in the stored document. */
  readonly jsonName: string;
  readonly access: MemberAccess;
}

/** A reference or collection that follows one foreign key. */
export interface NavigationMetadata extends Member {
  readonly memberKind: 'navigation';
  readonly target: EntityType;
  readonly foreignKey: ForeignKeyMetadata;
  readonly isCollection: boolean;
  /** The collection is a `Set` rather than an array. */
  readonly isSet: boolean;
  /** True when the declaring type holds the foreign key. */
  readonly isOnDependent: boolean;
  readonly inverse: NavigationMetadata | undefined;
}

/** One end of a many-to-many, which skips over the join entity. */
export interface SkipNavigation extends Member {
  readonly memberKind: 'skipNavigation';
  readonly target: EntityType;
  /** The collection is a `Set` rather than an array. */
  readonly isSet: boolean;
  readonly joinType: EntityType;
  /** From the join entity to the declaring type. */
  readonly foreignKey: ForeignKeyMetadata;
  /** From the join entity to the target. */
  readonly targetForeignKey: ForeignKeyMetadata;
  readonly inverse: SkipNavigation | undefined;
}

/** Any mapped member; `memberKind` tells which. */
export type EntityMember = Property | OwnedValue | NavigationMetadata | SkipNavigation;

import type {
  Construction,
  EntityMember,
  EntityType,
  JsonMember,
  NavigationMetadata,
  Property,
  SkipNavigation,
} from '@keelson/model';
import type { ValueMember } from '../values/read-value';

/** What one object in a body may hold: an entity of one class, or an owned value. */
export interface BodyShape {
  readonly name: string;
  /** Absent for an owned value that has no table of its own. */
  readonly type: EntityType | undefined;
  readonly construction: Construction;
  readonly fields: ReadonlyMap<string, Field>;
  /** The members by which a body says which row it means. Empty where a client sees none. */
  readonly key: readonly Property[];
}

/** The declared class, then each that derives from it. */
export type BodyShapes = readonly [BodyShape, ...BodyShape[]];

export type Field = ValueField | NestedField | LinkField | IgnoredField;

export interface ValueField {
  readonly kind: 'value';
  readonly member: ValueMember;
  /**
   * `key` cannot change once stored. `generatedKey` and `version` are only compared with what is stored, `parent` with
   * the key of the object around it, and `class` chooses among the shapes.
   */
  readonly role: 'data' | 'key' | 'generatedKey' | 'version' | 'parent' | 'class';
  /** A new object cannot do without it. */
  readonly isNeeded: boolean;
}

/** Children, or owned values: the body says what they hold. */
export interface NestedField {
  readonly kind: 'nested';
  readonly member: EntityMember | JsonMember;
  readonly shapes: BodyShapes;
  readonly isCollection: boolean;
  /** The body may not make it null. */
  readonly isRequired: boolean;
  readonly isNeeded: boolean;
}

/** A reference, or the other end of a many-to-many: the body only says which rows. */
export interface LinkField {
  readonly kind: 'link';
  readonly member: NavigationMetadata | SkipNavigation;
  readonly key: readonly Property[];
  readonly isCollection: boolean;
  readonly isRequired: boolean;
  readonly isNeeded: boolean;
}

/** A member that a body may hold, since `toJson` may have put it there, but that is never written. */
export interface IgnoredField {
  readonly kind: 'ignored';
  readonly member: EntityMember | JsonMember;
}

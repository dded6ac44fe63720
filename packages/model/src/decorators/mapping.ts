import { type EnumValues, enumObjectOf } from '../member-types/scalar-type';
import type { EntityDecorator, EntityOrMemberDecorator, MemberDecorator } from './decorator-types';
import { defineDecorator } from './define-decorator';

/** The options of `@Column`. */
export interface ColumnOptions {
  /** A Postgres type, such as `smallint` or `text[]`. Where nothing else tells the member's type, this does. */
  readonly type?: string;
  /** The place in a key made of several `@Key` members, and among the table's columns. */
  readonly order?: number;
  /** The member's enum, or the values of its union of literals, which the compiler's metadata does not tell. */
  readonly enum?: EnumValues;
  /** The value that the column takes when the member is unset. */
  readonly default?: unknown;
  /** The SQL expression that fills the column when the member is unset. */
  readonly defaultSql?: string;
  /** The SQL expression of a stored generated column. */
  readonly computed?: string;
  readonly collation?: string;
  /** A value that means unset, as `undefined` does. */
  readonly sentinel?: unknown;
  /** Fills the member, if it is unset, when its entity is added. It is given the context. */
  readonly valueGenerator?: (context: never) => unknown;
}

/**
 * Stands for the class's name wherever one is stored or derived: in discriminators, and in the names of tables,
 * join tables and foreign keys. A bundler that renames the class then cannot change the schema. It is not inherited.
 *
 * @example
 * \@Entity('Refund') class Refund extends Payment {}
 */
export function Entity(name: string): EntityDecorator {
  return defineDecorator('Entity', { onClass: (type, origin) => type.settings.claim('name', name, origin) });
}

/**
 * Adds a check constraint to the class's table, from an SQL condition on the columns. It may stand beside a member.
 *
 * @example
 * \@Check('CK_boats_length', '"length" > 0') class Boat {}
 */
export function Check(name: string, sql: string): EntityOrMemberDecorator {
  return defineDecorator('Check', {
    onClass: (type, origin) => type.checks.unshift({ name, sql, origin }),
    onMember: (type, _member, origin) => type.checks.unshift({ name, sql, origin }),
  });
}

/** Names the table of a class. */
export function Table(name: string, options?: { readonly schema?: string }): EntityDecorator {
  return defineDecorator('Table', { onClass: { table: name, schema: options?.schema } });
}

/** Maps a member to a column, optionally with a type. */
export function Column(options?: ColumnOptions): MemberDecorator;
/** Maps a member to the column of this name, optionally with a type. */
export function Column(name: string, options?: ColumnOptions): MemberDecorator;
export function Column(first?: string | ColumnOptions, second?: ColumnOptions): MemberDecorator {
  const [columnName, options = {}] = typeof first === 'string' ? [first, second] : [undefined, first];
  return defineDecorator('Column', {
    onMember: {
      columnName,
      columnType: options.type,
      columnOrder: options.order,
      enum: options.enum && enumObjectOf(options.enum),
      defaultValue: options.default,
      defaultValueSql: options.defaultSql,
      computedColumnSql: options.computed,
      collation: options.collation,
      sentinel: options.sentinel,
      valueGenerator: options.valueGenerator,
    },
  });
}

/** Leaves a class or a member out of the model. */
export function NotMapped(): EntityOrMemberDecorator {
  return defineDecorator('NotMapped', { onClass: { mapping: 'ignored' }, onMember: { mapping: 'ignored' } });
}

/** Makes a class a value that belongs to whichever entity holds it, with no identity of its own. */
export function Owned(): EntityDecorator {
  return defineDecorator('Owned', { onClass: { mapping: 'owned' } });
}

/** Puts a comment on the table or column. */
export function Comment(comment: string): EntityOrMemberDecorator {
  return defineDecorator('Comment', { onClass: { comment }, onMember: { comment } });
}

/**
 * Lets a member or navigation be without a value. `empty` is what it then reads as: give `null` for a
 * `| null` type that neither reflected types nor an initial value reveal.
 */
export function Optional(options?: { readonly empty: null | undefined }): MemberDecorator {
  return defineDecorator('Optional', { onMember: { required: false, readsNull: options && options.empty === null } });
}

/** The digits of a `numeric` column, in all and after the point, or a timestamp's fractional digits. */
export function Precision(precision: number, scale?: number): MemberDecorator {
  return defineDecorator('Precision', { onMember: { precision, scale } });
}

const GENERATION = { none: 'never', identity: 'onAdd', computed: 'onAddOrUpdate' } as const;

/** Says whether the database fills the member: never, on insert, or on every write. */
export function DatabaseGenerated(option: 'none' | 'identity' | 'computed'): MemberDecorator {
  return defineDecorator('DatabaseGenerated', { onMember: { valueGenerated: GENERATION[option] ?? option } });
}

/** Makes an update or delete fail when the column has changed since the row was read. */
export function ConcurrencyCheck(): MemberDecorator {
  return defineDecorator('ConcurrencyCheck', { onMember: { concurrencyToken: true } });
}

/** Maps a number to the row's `xmin`, a concurrency token that Postgres changes on every write. It adds no column. */
export function Timestamp(): MemberDecorator {
  return defineDecorator('Timestamp', { onMember: { rowVersion: true } });
}

/** Names the field behind an accessor. */
export function BackingField(field: string): MemberDecorator {
  return defineDecorator('BackingField', { onMember: { field } });
}

/** Names a member's key within a JSON column. */
export function JsonPropertyName(jsonName: string): MemberDecorator {
  return defineDecorator('JsonPropertyName', { onMember: { jsonName } });
}

/**
 * Attaches a value of your own to a class or member, for a convention to act on.
 *
 * @example
 * const Audited = () => Annotation('audited', true);
 */
export function Annotation(name: string, value: unknown): EntityOrMemberDecorator {
  return defineDecorator('Annotation', {
    onClass: (type, origin) => type.settings.annotate(name, value, origin),
    onMember: (type, member, origin) => type.member(member, origin).settings.annotate(name, value, origin),
  });
}

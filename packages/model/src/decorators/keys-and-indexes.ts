import type { IndexSettings, KeySettings } from '../configuration/setting-values';
import type { TypeConfiguration } from '../configuration/type-configuration';
import type { Origin } from '../precedence/claim';
import { Settings } from '../precedence/settings';
import type { EntityDecorator, MemberDecorator, NameList } from './decorator-types';
import { defineDecorator } from './define-decorator';

/** The options of `@Index`. */
export interface IndexOptions {
  /** The name in the database. It also tells the index apart from others on the same members. */
  readonly name?: string;
  readonly unique?: boolean;
  /** For all members, or for each. */
  readonly descending?: boolean | readonly boolean[];
  /** Makes a partial index, from an SQL condition on the columns. */
  readonly where?: string;
  /** Further members to store in the index, for index-only scans. */
  readonly include?: readonly string[];
  /** The access method, such as `gin` or `brin`. */
  readonly method?: string;
  /** The operator class of each member, such as `text_pattern_ops`. `undefined` keeps the default. */
  readonly operators?: readonly (string | undefined)[];
}

/** The options of `@Index` on a member. Members that give one name make one index, in `order`. */
export interface MemberIndexOptions extends IndexOptions {
  readonly order?: number;
  readonly descending?: boolean;
}

/** Makes a member the primary key. Several make a composite one, ordered by `@Column({ order })`. */
export function Key(): MemberDecorator {
  return defineDecorator('Key', { onMember: { key: true } });
}

/** Gives the members of the primary key, in order. */
export function PrimaryKey<Names extends NameList>(...members: Names): EntityDecorator<Names[number]> {
  return defineDecorator('PrimaryKey', { onClass: { primaryKey: members } });
}

/** Maps a class without a key. It can be queried, but is never tracked or saved. */
export function Keyless(): EntityDecorator {
  return defineDecorator('Keyless', { onClass: { primaryKey: null } });
}

/** Adds a unique constraint that foreign keys may point to. */
export function AlternateKey<Names extends NameList>(...members: Names): EntityDecorator<Names[number]>;
/** Adds a unique constraint that foreign keys may point to, with a name of your own. */
export function AlternateKey<Names extends NameList>(
  ...args: [...Names, { readonly name?: string }]
): EntityDecorator<Names[number]>;
export function AlternateKey(...args: (string | { readonly name?: string })[]): unknown {
  const { members, options } = split<{ readonly name?: string }>(args);
  return defineDecorator('AlternateKey', {
    onClass: (type, origin) => {
      const settings = new Settings<KeySettings>();
      if (options?.name !== undefined) settings.claim('name', options.name, origin);
      type.alternateKeys.unshift({ members, settings, origin });
    },
  });
}

/** Adds an index over this member. */
export function Index(options?: MemberIndexOptions): MemberDecorator;
/** Adds an index over the named members of this class. */
export function Index<Names extends NameList>(...members: Names): EntityDecorator<Names[number]>;
/** Adds an index over the named members of this class, with options such as `unique`. */
export function Index<Names extends NameList>(...args: [...Names, IndexOptions]): EntityDecorator<Names[number]>;
export function Index(...args: (string | MemberIndexOptions | IndexOptions | undefined)[]): unknown {
  const { members, options = {} } = split<IndexOptions & { readonly order?: number }>(args);
  return defineDecorator(
    'Index',
    members.length > 0
      ? { onClass: (type, origin) => addIndex(type, members, options, origin) }
      : { onMember: (type, member, origin) => addIndex(type, [member], options, origin, options.order ?? 0) },
  );
}

/** Adds a unique index on a member. */
export function Unique(options?: Omit<MemberIndexOptions, 'unique'>): MemberDecorator {
  return defineDecorator('Unique', {
    onMember: (type, member, origin) =>
      addIndex(type, [member], { ...options, unique: true }, origin, options?.order ?? 0),
  });
}

function split<Options>(args: readonly (string | Options | undefined)[]): { members: string[]; options?: Options } {
  return {
    members: args.filter((arg) => typeof arg === 'string') as string[],
    options: args.find((arg) => typeof arg === 'object') as Options | undefined,
  };
}

function addIndex(
  type: TypeConfiguration,
  members: readonly string[],
  { name, unique, descending, where, include, method, operators }: IndexOptions,
  origin: Origin,
  position?: number,
): void {
  const settings = new Settings<IndexSettings>();
  if (unique !== undefined) settings.claim('unique', unique, origin);
  if (descending) settings.claim('descending', descending === true ? members.map(() => true) : descending, origin);
  if (where !== undefined) settings.claim('filter', where, origin);
  if (include !== undefined) settings.claim('include', include, origin);
  if (method !== undefined) settings.claim('method', method, origin);
  if (operators !== undefined) settings.claim('operators', operators, origin);
  type.indexes.unshift({ members, name, position, settings, origin });
}

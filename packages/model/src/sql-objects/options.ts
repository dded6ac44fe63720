import type { Deferral } from '../metadata/sql-object';

/** What every object that is given as SQL can be told. */
export interface DependencyOptions {
  /** Tables and objects that must exist first, where its SQL does not name them: each as `name` or `schema.name`. */
  readonly dependsOn?: readonly string[];
}

/** The options of `hasFunction` and `hasProcedure`. */
export interface FunctionOptions extends DependencyOptions {
  readonly schema?: string;
}

/** The options of `hasDomain`. Conditions call the value `value`. */
export interface DomainOptions extends FunctionOptions {
  readonly required?: boolean;
  /** It fills every unset member of the domain that has no default of its own. */
  readonly defaultSql?: string;
  /** SQL conditions, by the names of their constraints. */
  readonly checks?: Readonly<Record<string, string>>;
}

/** A view that Keelson creates. */
export interface ViewOptions extends DependencyOptions {
  /** Its query. */
  readonly definition: string;
  /** `'withNoData'` leaves it unreadable until you refresh it. */
  readonly materialized?: boolean | 'withNoData';
  /** Its options, such as `security_invoker = true`. */
  readonly with?: string;
}

/** The options of `hasTrigger`. */
export interface TriggerOptions extends DependencyOptions {
  /** Such as `before update`, or `after insert or update of price`. */
  readonly on: string;
  /** The call, such as `touch()`. */
  readonly execute: string;
  /** `row` by default. */
  readonly forEach?: 'row' | 'statement';
  /** An SQL condition on `old` and `new`. */
  readonly when?: string;
  /** Such as `new table as added`. */
  readonly referencing?: string;
  /** Makes it a constraint trigger that may be deferred. */
  readonly deferrable?: Deferral;
}

/** The options of `hasPolicy`. */
export interface PolicyOptions extends DependencyOptions {
  /** `all` by default. */
  readonly for?: 'all' | 'select' | 'insert' | 'update' | 'delete';
  /** Roles, which must exist. Everyone by default. */
  readonly to?: readonly string[];
  /** An SQL condition on the rows that may be seen. */
  readonly using?: string;
  /** An SQL condition on the rows that may be written. */
  readonly withCheck?: string;
  /** Rows must pass it as well as one of the other policies. */
  readonly restrictive?: boolean;
}

/** The options of `hasExclusionConstraint`. */
export interface ExclusionOptions extends DependencyOptions {
  /** `gist` by default. */
  readonly method?: string;
  /** An SQL condition on the rows that it applies to. */
  readonly where?: string;
  readonly deferrable?: Deferral;
}

/** The options of `hasExpressionIndex`. */
export interface ExpressionIndexOptions extends DependencyOptions {
  readonly unique?: boolean;
  /** The access method, such as `gin`. */
  readonly method?: string;
  /** Further columns to store, as SQL. */
  readonly include?: string;
  /** With `false`, a unique index treats nulls as equal. */
  readonly nullsDistinct?: boolean;
  /** Storage parameters, such as `fillfactor = 70`. */
  readonly with?: string;
  /** An SQL condition on the rows to index. */
  readonly where?: string;
}

/** The options of `hasPartition`. */
export interface PartitionOptions extends FunctionOptions {
  /** Splits it further, such as `hash (id)`. */
  readonly partitionBy?: string;
  /** The partition that it is a part of. By default it is a part of the table itself. */
  readonly of?: string;
  /** Makes it as a table of its own and then attaches it, which does not block the table's readers and writers. */
  readonly attached?: boolean;
  /** As `attached`, with this SQL for its columns, where their order or constraints are not the table's. */
  readonly columns?: string;
  /** Names for its shares of the table's keys and indexes, by the names that those have. */
  readonly indexNames?: Readonly<Record<string, string>>;
}

/** The options of the sequence behind an identity column. */
export interface IdentityOptions {
  readonly start?: number | bigint;
  readonly increment?: number | bigint;
  readonly min?: number | bigint;
  readonly max?: number | bigint;
  readonly cache?: number | bigint;
  readonly cycle?: boolean;
  readonly sequenceName?: string;
}

/** What `hasSqlObject` takes. */
export interface SqlObjectOptions extends FunctionOptions {
  /** What Postgres calls its kind, such as `aggregate` or `rule`. */
  readonly type: string;
  readonly name: string;
  /** Tells it apart from others of its type and name, such as `integer, text`. */
  readonly arguments?: string;
  /** The table or view, in `schema`, that it belongs to. */
  readonly on?: string;
  readonly create: string;
  /** Empty where there is nothing to undo. */
  readonly drop: string;
  /** Runs instead of `drop` and `create` when `create` has changed. */
  readonly replace?: string;
}

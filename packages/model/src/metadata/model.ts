import type { EntityType } from './entity-type';
import type { Annotated } from './members';
import type { SqlObject } from './sql-object';
import type { EntityClass } from './value-type';

/** A sequence from `hasSequence`, or the one that feeds a table-per-concrete-type hierarchy. */
export interface Sequence {
  readonly name: string;
  readonly schema: string | undefined;
  readonly storeType: 'smallint' | 'integer' | 'bigint';
  readonly start: bigint;
  readonly increment: bigint;
  readonly min: bigint | undefined;
  readonly max: bigint | undefined;
  readonly isCyclic: boolean;
}

/** A native Postgres enum type. */
export interface PostgresEnum {
  readonly name: string;
  readonly schema: string | undefined;
  readonly labels: readonly string[];
}

/** Something legal that is probably not meant. */
export interface ModelWarning {
  readonly code: string;
  readonly message: string;
}

/** Where a setting's value came from. */
export type SettingSource = 'fluent' | 'annotation' | 'convention';

/** One value that was put forward for a setting. */
export interface ExplainedValue {
  /** JSON-safe. */
  readonly value: unknown;
  readonly source: SettingSource;
  readonly file?: string;
  readonly line?: number;
  /** Why a convention chose it. */
  readonly reason?: string;
}

/** The value that won, and those that it overrode. */
export interface ExplainedSetting extends ExplainedValue {
  readonly setting: string;
  readonly overridden: readonly ExplainedValue[];
}

/** A class, member, key, index or relationship, with its settings. */
export interface ExplainedSubject {
  readonly subject: string;
  /** What it comes to in the database, such as `"name" varchar(200) not null`. */
  readonly summary: string;
  readonly settings: readonly ExplainedSetting[];
}

/** The finished, frozen model of a context class. */
export interface Model extends Annotated {
  readonly entityTypes: readonly EntityType[];
  readonly sequences: readonly Sequence[];
  readonly enums: readonly PostgresEnum[];
  readonly extensions: readonly string[];
  /** From `hasMigrationsHistoryTable`. */
  readonly migrationsHistoryTable: { readonly name: string; readonly schema?: string } | undefined;
  /** The schema of each extension that names one. */
  readonly extensionSchemas: ReadonlyMap<string, string>;
  /** Views, triggers, functions and all else that is given as SQL. */
  readonly sqlObjects: readonly SqlObject[];
  readonly warnings: readonly ModelWarning[];
  /**
   * The entity type of exactly this class. Owned classes have none of their own. A class that joins several
   * relationships has one for each, which `table` picks.
   */
  findEntityType(entityClass: EntityClass, table?: string): EntityType | undefined;
  /** Says who set each setting of the model, a class (`'Boat'`) or a member (`'Boat.name'`), and what it overrode. */
  explain(target?: string | EntityClass): string;
  explain(target: string | EntityClass | undefined, options: { format: 'json' }): readonly ExplainedSubject[];
}

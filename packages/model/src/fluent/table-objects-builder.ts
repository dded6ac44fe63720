import type { TypeSettings } from '../configuration/setting-values';
import { claimOf } from '../sql-objects/declaration';
import type {
  DependencyOptions,
  ExclusionOptions,
  ExpressionIndexOptions,
  PartitionOptions,
  PolicyOptions,
  SqlObjectOptions,
  TriggerOptions,
} from '../sql-objects/options';
import { Builder } from './builder';

/** Declares what belongs to a table and is given as SQL, in the names of its columns. */
export abstract class TableObjectsBuilder extends Builder<TypeSettings> {
  /**
   * Adds a trigger.
   * @example boat.hasTrigger('touch', { on: 'before update', execute: 'touch()' })
   */
  hasTrigger(name: string, options: TriggerOptions): this {
    return this.set(claimOf({ ...options, declares: 'trigger', name }));
  }

  /**
   * Switches row-level security on. With `force`, it binds the table's owner too.
   * @example task.useRowLevelSecurity({ force: true })
   */
  useRowLevelSecurity(options?: { readonly force?: boolean }): this {
    return this.set(claimOf({ ...options, declares: 'row-level security', name: 'enabled' }));
  }

  /**
   * Adds a policy, which takes effect under `useRowLevelSecurity`.
   * @example task.hasPolicy('tenant', { using: `org_id = current_setting('app.org_id')::integer` })
   */
  hasPolicy(name: string, options: PolicyOptions): this {
    return this.set(claimOf({ ...options, declares: 'policy', name }));
  }

  /**
   * Adds an index over SQL: expressions, or columns with a collation or an order of nulls.
   * @example user.hasExpressionIndex('users_email', 'lower(email)', { unique: true })
   */
  hasExpressionIndex(name: string, expressions: string, options?: ExpressionIndexOptions): this {
    return this.set(claimOf({ ...options, declares: 'index', name, expressions }));
  }

  /**
   * Forbids two rows for which all of the comparisons hold.
   * @example booking.hasExclusionConstraint('no_overlap', 'berth_id with =, during with &&')
   */
  hasExclusionConstraint(name: string, elements: string, options?: ExclusionOptions): this {
    return this.set(claimOf({ ...options, declares: 'exclusion', name, elements }));
  }

  /**
   * Makes a partitioned table. Its keys must hold the columns that it is partitioned by.
   * @example reading.isPartitionedBy('range (day)')
   */
  isPartitionedBy(partitionBy: string): this {
    return this.set({ partitionBy });
  }

  /**
   * Adds a partition. Its bounds are `from (…) to (…)`, `in (…)`, `with (modulus …, remainder …)` or `default`.
   * @example reading.hasPartition('readings_2026', `from ('2026-01-01') to ('2027-01-01')`)
   */
  hasPartition(name: string, bounds: string, options?: PartitionOptions): this {
    return this.set(claimOf({ ...options, declares: 'partition', name, bounds }));
  }

  /**
   * Puts a comment on an index, constraint, trigger or policy, named as `comment on` takes it.
   * @example boat.hasCommentOn('trigger touch on boats', 'Keeps updated_at.')
   */
  hasCommentOn(target: string, comment: string, options?: DependencyOptions): this {
    return this.set(claimOf({ ...options, declares: 'comment', name: target, comment }));
  }

  /**
   * Adds anything else that belongs to the table, or with `on` to one of its partitions, by the SQL that makes and removes it.
   * @example boat.hasSqlObject({ type: 'rule', name: 'keep', create: 'create rule keep as on delete to boats do instead nothing', drop: 'drop rule keep on boats' })
   */
  hasSqlObject(options: SqlObjectOptions): this {
    return this.set(claimOf({ ...options, declares: 'sql' }));
  }
}

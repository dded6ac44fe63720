import type { ModelSettings } from '../configuration/setting-values';
import { claimOf } from '../sql-objects/declaration';
import type { DependencyOptions, DomainOptions, FunctionOptions, SqlObjectOptions } from '../sql-objects/options';
import { Builder } from './builder';

/** Declares what belongs to no table and is given as SQL. */
export abstract class DatabaseObjectsBuilder extends Builder<ModelSettings> {
  /**
   * Adds a function. Its definition is all that follows the name in `create function`.
   * @example model.hasFunction('twice', '(n integer) returns integer immutable return n * 2')
   */
  hasFunction(name: string, definition: string, options?: FunctionOptions): this {
    return this.set(claimOf({ ...options, declares: 'function', name, definition }));
  }

  /**
   * Adds a procedure. Its definition is all that follows the name in `create procedure`.
   * @example model.hasProcedure('sweep', '() language sql as $$ delete from sessions $$')
   */
  hasProcedure(name: string, definition: string, options?: FunctionOptions): this {
    return this.set(claimOf({ ...options, declares: 'procedure', name, definition }));
  }

  /**
   * Adds a domain. `hasColumnType(name)` puts a member in it.
   * @example model.hasDomain('year', 'integer', { checks: { year_range: 'value between 1901 and 2155' } })
   */
  hasDomain(name: string, baseType: string, options?: DomainOptions): this {
    return this.set(claimOf({ ...options, declares: 'domain', name, baseType }));
  }

  /**
   * Puts a comment on an object, named as `comment on` takes it.
   * @example model.hasCommentOn('function twice(integer)', 'Doubles a number.')
   */
  hasCommentOn(target: string, comment: string, options?: DependencyOptions): this {
    return this.set(claimOf({ ...options, declares: 'comment', name: target, comment }));
  }

  /**
   * Adds an object of any kind, by the SQL that makes and removes it. It is made after all that its SQL names.
   * @example model.hasSqlObject({ type: 'type', name: 'pair', create: 'create type pair as (a integer, b integer)', drop: 'drop type pair' })
   */
  hasSqlObject(options: SqlObjectOptions): this {
    return this.set(claimOf({ ...options, declares: 'sql' }));
  }
}

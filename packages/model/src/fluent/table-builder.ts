import type { ModelConfiguration } from '../configuration/model-configuration';
import type { TypeConfiguration } from '../configuration/type-configuration';
import { TableObjectsBuilder } from './table-objects-builder';

/** Configures what belongs to a type's table. */
export class TableBuilder extends TableObjectsBuilder {
  /** @internal */
  protected readonly type: TypeConfiguration;

  /** @internal */
  constructor(model: ModelConfiguration, type: TypeConfiguration) {
    super(model, type.settings);
    this.type = type;
  }

  /** Keelson reads and writes the table, but never creates or alters it. */
  excludeFromMigrations(excludedFromMigrations = true): this {
    return this.set({ excludedFromMigrations });
  }

  /** Puts a comment on the table. */
  hasComment(comment: string): this {
    return this.set({ comment });
  }

  /** Adds a check constraint, from an SQL condition on the columns. */
  hasCheckConstraint(name: string, sql: string): this {
    this.type.checks.push({ name, sql, origin: this.model.origin() });
    return this;
  }
}

import type { Model } from '@keelson/model';
import { DbContext } from '@keelson/orm';
import { type Catalogue, quoteName } from '@keelson/schema';
import { configure } from './configuration/configure';
import { planClasses } from './plan/plan-classes';
import { printFiles } from './printing/files';

export interface Scaffolded {
  /** The source of each file, by its name. The types module is for `reflect` to write. */
  readonly files: ReadonlyMap<string, string>;
  readonly classCount: number;
  /** The model that the files give. */
  readonly model: Model;
  /** What the database has that the model cannot say. */
  readonly unexpressed: readonly string[];
}

/** Turns a catalogue into classes and a context. `importEnding` is how their relative imports end. */
export function scaffold(catalogue: Catalogue, importEnding: string): Scaffolded {
  const contextMembers = [Object.prototype, DbContext.prototype, new DbContext()].flatMap(Object.getOwnPropertyNames);
  // The hooks are optional, so the prototype does not have them.
  const plan = planClasses(catalogue, [...contextMembers, 'onSavingChanges', 'onSavedChanges', 'then']);
  const { configuration, model } = configure(plan);
  return {
    files: printFiles(plan, configuration, importEnding),
    classCount: plan.classes.length,
    model,
    unexpressed: [
      ...plan.notes,
      ...catalogue.views.map(
        (view) => `the query of ${view.materialized ? 'materialized ' : ''}view ${quoteName(view)}`,
      ),
      ...catalogue.unexpressed.map(({ description }) => description),
    ].sort(),
  };
}

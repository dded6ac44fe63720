import type { Model } from '@keelson/model';
import { DbContext } from '@keelson/orm';
import { configure } from './configuration/configure';
import type { BigintStyle } from './plan/members';
import { planClasses } from './plan/plan-classes';
import { printFiles } from './printing/files';
import type { Selection } from './reading/selection';

export interface ScaffoldOptions {
  /** How the files' relative imports end. */
  readonly importEnding: string;
  readonly bigint?: BigintStyle;
  readonly onProgress?: (message: string) => void;
}

export interface Scaffolded {
  /** The source of each file, by its path. The types module is for `reflect` to write. */
  readonly files: ReadonlyMap<string, string>;
  readonly classCount: number;
  /** The model that the files give. */
  readonly model: Model;
  /** What the database has that the model lacks. */
  readonly omissions: readonly string[];
  /** Why the model cannot build an empty database. */
  readonly obstacles: readonly string[];
  /** What its owner should know about the classes. */
  readonly remarks: readonly string[];
}

/** Turns a database into classes, their configuration and a context. */
export function scaffold(selection: Selection, { importEnding, bigint, onProgress }: ScaffoldOptions): Scaffolded {
  const inherited = [Object.prototype, DbContext.prototype, new DbContext()].flatMap(Object.getOwnPropertyNames);
  // The hooks are optional, so the prototype does not have them.
  const plan = planClasses(selection, {
    contextMembers: [...inherited, 'onSavingChanges', 'onSavedChanges', 'then'],
    bigint,
  });
  const { configuration, model } = configure(plan, onProgress);
  return {
    files: printFiles(plan, configuration, importEnding),
    classCount: plan.classes.length,
    model,
    omissions: selection.omissions.toSorted(),
    obstacles: plan.obstacles,
    remarks: plan.remarks,
  };
}

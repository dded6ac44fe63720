import { ClassShapes } from './class-shapes/class-shapes';
import { type AdoptCallback, ModelConfiguration, type NamedSet } from './configuration/model-configuration';
import { requireClass } from './configuration/require-class';
import { noteSharedJoins } from './conventions/entities/shared-joins';
import { applyEntityRules } from './conventions/entity-rules';
import { adoptForeignDesignTypes } from './conventions/members/foreign-design-types';
import { STORAGE, STRUCTURE } from './conventions/passes';
import { applyConvention } from './conventions/user-conventions';
import { ModelDraft } from './drafts/model-draft';
import { ModelError } from './errors/model-error';
import { ConventionsBuilder } from './fluent/conventions-builder';
import { ModelBuilder } from './fluent/model-builder';
import { freezeModel } from './freezing/freeze-model';
import type { Model } from './metadata/model';
import { mangledNameWarning } from './validation/class-names';
import { validate } from './validation/validate';

/** What a context says about its model. */
export interface ModelDefinition {
  readonly contextName: string;
  readonly sets: readonly NamedSet[];
  /** They take no part in the model, and are only warned of. */
  readonly setsBehindGetters?: () => readonly NamedSet[];
  readonly adopt?: AdoptCallback;
  /** Is told where the hooks have put the tables, as text that is equal whenever that is. */
  readonly onPlaced?: (placement: string) => void;
  configureConventions?(conventions: ConventionsBuilder): unknown;
  onModelCreating?(model: ModelBuilder): unknown;
}

/** Gathers the claims, lets the conventions fill the gaps, validates and freezes. Throws a `ModelError`. */
export function buildModel(definition: ModelDefinition): Model {
  const draft = discover(configure(definition, new ModelConfiguration(definition.adopt)));
  for (const step of STORAGE) step(draft);
  const seeds = validate(draft);
  const mangled = mangledNameWarning(draft);
  if (mangled) {
    draft.warnings.push(mangled);
    // The command reads the source, so only the bundled program itself can see this.
    globalThis.process?.emitWarning?.(mangled.message, { type: 'KeelsonWarning', code: 'KEELSON_CLASS_NAME' });
  }
  if (draft.problems.length > 0) throw new ModelError(draft.problems);
  return freezeModel(draft, seeds);
}

/** Runs all of the user's configuring code, only so that `adopt` is shown its callbacks. */
export function rehearseModel(definition: ModelDefinition): void {
  const configuration = configure(definition, new ModelConfiguration(definition.adopt, false));
  if (configuration.entityRules.length + configuration.addedConventions.length > 0) discover(configuration);
}

/** Whatever learns from a draft only adds claims, and the structure is then found afresh, so nothing has to be undone. */
function discover(configuration: ModelConfiguration): ModelDraft {
  const shapes = new ClassShapes(configuration.reflectedTypes);
  const settle = (): ModelDraft => {
    for (;;) {
      const draft = new ModelDraft(configuration, shapes);
      for (const step of STRUCTURE) step(draft);
      if (!adoptForeignDesignTypes(draft) && !noteSharedJoins(draft) && !applyEntityRules(draft)) return draft;
    }
  };
  for (const convention of configuration.addedConventions) applyConvention(convention, settle());
  return settle();
}

function configure(definition: ModelDefinition, configuration: ModelConfiguration): ModelConfiguration {
  const { contextName, sets } = definition;
  if (definition.setsBehindGetters) configuration.setsBehindGetters = definition.setsBehindGetters;
  for (const { name, class: entityClass } of sets) {
    requireClass(entityClass, `The set ${contextName}.${name}`);
    configuration.setNames.set(entityClass, [...(configuration.setNames.get(entityClass) ?? []), name]);
  }
  const refuseAsync = (hook: string, result: unknown): void => {
    if (typeof (result as PromiseLike<unknown> | undefined)?.then !== 'function') return;
    throw new ModelError(
      `${contextName}.${hook} is async, so its later calls would be lost. Load what it needs beforehand.`,
    );
  };

  configuration.author = { source: 'convention', reason: 'configureConventions' };
  refuseAsync('configureConventions', definition.configureConventions?.(new ConventionsBuilder(configuration)));
  configuration.author = { source: 'fluent' };
  refuseAsync('onModelCreating', definition.onModelCreating?.(new ModelBuilder(configuration)));
  definition.onPlaced?.(placementOf(configuration));
  return configuration;
}

function placementOf({ settings, types }: ModelConfiguration): string {
  const tables = [...types.values()].map((type) => [type.settings.get('schema'), type.settings.get('table')]);
  return JSON.stringify([settings.get('defaultSchema'), tables.filter((names) => names.some(Boolean))]);
}

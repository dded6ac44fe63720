import { ClassShapes } from './class-shapes/class-shapes';
import { ModelConfiguration } from './configuration/model-configuration';
import { requireClass } from './configuration/require-class';
import { STORAGE, STRUCTURE } from './conventions/passes';
import { applyConvention } from './conventions/user-conventions';
import { ModelDraft } from './drafts/model-draft';
import { ModelError } from './errors/model-error';
import { ConventionsBuilder } from './fluent/conventions-builder';
import { ModelBuilder } from './fluent/model-builder';
import { freezeModel } from './freezing/freeze-model';
import type { Model } from './metadata/model';
import type { EntityClass } from './metadata/value-type';
import { validate } from './validation/validate';

/** What a context says about its model. */
export interface ModelDefinition {
  readonly contextName: string;
  readonly sets: readonly { readonly name: string; readonly class: EntityClass }[];
  configureConventions?(conventions: ConventionsBuilder): unknown;
  onModelCreating?(model: ModelBuilder): unknown;
}

/** Gathers the claims, lets the conventions fill the gaps, validates and freezes. Throws a `ModelError`. */
export function buildModel(definition: ModelDefinition): Model {
  const configuration = configure(definition);
  const shapes = new ClassShapes(configuration.reflectedTypes);
  const discover = (): ModelDraft => {
    const draft = new ModelDraft(configuration, shapes);
    for (const step of STRUCTURE) step(draft);
    return draft;
  };
  // A user's convention only adds claims, and the structure is then found afresh, so nothing has to be undone.
  for (const convention of configuration.addedConventions) applyConvention(convention, discover());

  const draft = discover();
  for (const step of STORAGE) step(draft);
  const seeds = validate(draft);
  if (draft.problems.length > 0) throw new ModelError(draft.problems);
  return freezeModel(draft, seeds);
}

function configure(definition: ModelDefinition): ModelConfiguration {
  const { contextName, sets } = definition;
  const configuration = new ModelConfiguration();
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
  return configuration;
}

import type { ModelDraft } from '../drafts/model-draft';
import type { TypeDraft } from '../drafts/type-draft';
import { at } from '../precedence/claim';

const HIERARCHY_SETTINGS = ['table', 'discriminator', 'mappingStrategy'] as const;

/** The roots that `model.entity` alone put in the model, with no word of a hierarchy: probably just to share settings. */
function accidentalRoots(model: ModelDraft): TypeDraft[] {
  const targets = new Set(model.relationships.map(({ principal }) => principal.type));
  return model.types.filter((type) => {
    const { shape, base, derived, settings } = type;
    if (!shape || base || derived.length === 0 || targets.has(type)) return false;
    if (model.configuration.setNames.has(shape.class) || type.reachedBy !== undefined) return false;
    const isMeant = HIERARCHY_SETTINGS.some(
      (setting) => (settings.winner(setting)?.origin.source ?? 'convention') !== 'convention',
    );
    const isNamedAsBase = derived.some((child) => child.settings.winner('baseType')?.origin.source === 'fluent');
    return !isMeant && !isNamedAsBase;
  });
}

function describe({ name, shape, derived }: TypeDraft, model: ModelDraft): string {
  const origin = shape && model.configuration.types.get(shape.class)?.settings.winner('mapping')?.origin;
  return `model.entity(${name})${at(origin)} makes ${name} an entity, and the root of ${derived.map((type) => type.name).join(', ')}. To configure the classes that extend it and leave it out, use model.entities(${name}, configure).`;
}

/** Adds the likely cause to the first problem of each hierarchy that was probably not meant to be one. */
export function explainAccidentalRoots(model: ModelDraft): void {
  if (model.problems.length === 0) return;
  for (const root of accidentalRoots(model)) {
    const index = model.problems.findIndex((problem) => problem.split(/[^\p{ID_Continue}$]+/u).includes(root.name));
    if (index >= 0) model.problems[index] += ` Note that ${describe(root, model)}`;
  }
}

export function accidentalRootWarnings(model: ModelDraft): string[] {
  return accidentalRoots(model).map(
    (root) =>
      `${describe(root, model)} If one hierarchy is meant, say so with useTphMappingStrategy() or another strategy.`,
  );
}

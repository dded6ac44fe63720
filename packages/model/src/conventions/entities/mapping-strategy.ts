import type { ModelDraft } from '../../drafts/model-draft';
import type { TypeDraft } from '../../drafts/type-draft';

const INHERITED = ['table', 'schema', 'comment'];

/** A hierarchy shares one table, unless it is told otherwise or a derived class names a table of its own. */
export function chooseMappingStrategies(model: ModelDraft): void {
  for (const root of model.types) {
    if (root.base || root.derived.length === 0) continue;
    const derived = root.family().slice(1);
    // As in EF Core, a class inherits @Table, even where a fluent call moves its base elsewhere.
    if (root.strategy === 'tph') for (const type of derived) inheritTableDecorators(type);
    const table = root.settings.get('table');
    const apart = derived.find((type) => (type.settings.get('table') ?? table) !== table);
    if (apart) root.settings.suggest('mappingStrategy', 'tpt', `${apart.name} has a table of its own`);
    else root.settings.suggest('mappingStrategy', 'tph', 'a hierarchy shares one table');
  }
}

function inheritTableDecorators(type: TypeDraft): void {
  if (type.settings.winner('table')) return;
  const claims = type.base?.settings.claims ?? [];
  type.settings.claims.unshift(
    ...claims.filter(({ setting, origin }) => origin.source === 'annotation' && INHERITED.includes(setting)),
  );
}

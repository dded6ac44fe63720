import type { ModelDraft } from '../drafts/model-draft';
import type { RelationshipDraft } from '../drafts/relationship-draft';
import type { TypeDraft } from '../drafts/type-draft';
import { explain } from '../explain/explain';
import { formatExplanation } from '../explain/format-explanation';
import { makeInspectable } from '../inspection/inspection';
import type { EntityType, TableMetadata } from '../metadata/entity-type';
import type { Model, ModelWarning } from '../metadata/model';
import type { EntityClass } from '../metadata/value-type';
import type { Seeds } from '../validation/seeds';
import { findWarnings } from '../validation/warnings';
import { describeEntityType } from './freeze-entity-type';
import { MetadataGraph } from './metadata-graph';

/** Turns a valid draft into the read-only model. The draft stays behind it, for `explain` and `warnings`. */
export function freezeModel(draft: ModelDraft, seeds: Seeds): Model {
  const rowTypes = draft.rowTypes();
  const referencing = new Map<TypeDraft, RelationshipDraft[]>(rowTypes.map((type) => [type, []]));
  for (const { foreignKeys } of rowTypes) {
    for (const relationship of foreignKeys) referencing.get(relationship.principal.type.host)?.push(relationship);
  }
  const graph: MetadataGraph = new MetadataGraph((type) => describeEntityType(type, { graph, seeds, referencing }));
  const entityTypes = Object.freeze(rowTypes.map((type) => graph.type(type)));
  graph.finish();
  const byClass = new Map<EntityClass, EntityType>();
  for (const [entityClass, type] of draft.entities) byClass.set(entityClass, graph.type(type));

  let warnings: readonly ModelWarning[] | undefined;
  const freezeAll = <T extends object>(list: T[]): readonly T[] =>
    Object.freeze(list.map((item) => Object.freeze(item)));
  const model: Model = {
    entityTypes,
    sequences: freezeAll(draft.sequences),
    enums: freezeAll(draft.enums),
    extensions: Object.freeze([...draft.configuration.extensions.keys()].sort()),
    extensionSchemas: new Map(
      [...draft.configuration.extensions].filter((entry): entry is [string, string] => !!entry[1]),
    ),
    sqlObjects: freezeAll(draft.sqlObjects),
    annotations: draft.configuration.settings.annotations(),
    migrationsHistoryTable: draft.configuration.settings.get('migrationsHistoryTable'),
    get warnings(): readonly ModelWarning[] {
      warnings ??= freezeAll(findWarnings(draft));
      return warnings;
    },
    findEntityType: (entityClass, table) =>
      table === undefined
        ? byClass.get(entityClass)
        : entityTypes.find((type) => type.class === entityClass && !type.ownership && isCalled(type.table, table)),
    explain: ((target?: string | EntityClass, options?: { format: 'json' }) => {
      const subjects = explain(draft, target);
      return options?.format === 'json' ? subjects : formatExplanation(subjects);
    }) as Model['explain'],
  };
  return Object.freeze(makeInspectable(model, draft));
}

function isCalled(table: TableMetadata | undefined, name: string): boolean {
  return table !== undefined && (table.name === name || `${table.schema}.${table.name}` === name);
}

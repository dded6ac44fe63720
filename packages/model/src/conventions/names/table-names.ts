import type { ClassShape } from '../../class-shapes/class-shapes';
import type { ModelDraft } from '../../drafts/model-draft';
import type { TypeDraft } from '../../drafts/type-draft';
import { isTooLong, uniquify } from '../../naming/identifiers';

const CLASS_NAME = 'the class name';

export function describeTableNamedAfterClass({ settings, table }: TypeDraft): string | undefined {
  return settings.winner('table')?.origin.reason === CLASS_NAME ? `the table "${table?.name}"` : undefined;
}

function sharesBaseTable(type: TypeDraft): boolean {
  return type.base !== undefined && type.strategy === 'tph';
}

/** A table is named after the set of its class. A class in two sets has no such name. */
export function nameTablesAfterSets(model: ModelDraft): void {
  for (const [entityClass, [name, ...others]] of model.configuration.setNames) {
    const type = model.entities.get(entityClass);
    if (!type || name === undefined || others.length > 0 || sharesBaseTable(type)) continue;
    type.settings.suggest('table', model.naming([name], 'table'), `the set is called ${name}`);
  }
}

/** Gives each type its table, which is named after the class unless something else has named it. */
export function nameTables(model: ModelDraft): void {
  const uses = new Map<ClassShape | undefined, number>();
  for (const { shape, owner } of model.types) if (owner) uses.set(shape, (uses.get(shape) ?? 0) + 1);
  const shortened = new Set<string>();

  for (const type of model.rowTypes()) {
    const { settings, owner, base } = type;
    if (sharesBaseTable(type)) type.table = base?.table;
    if (sharesBaseTable(type) || (type.strategy === 'tpc' && type.isAbstract)) continue;

    if (owner?.isCollection && uses.get(type.shape) !== 1) {
      const { table, name } = owner.type.host;
      settings.suggest(
        'table',
        model.naming([table?.name ?? name, owner.name], 'table'),
        'the class is owned in several places',
      );
    } else if (!settings.winner('table')) {
      settings.suggest('table', model.naming([type.name], 'table'), CLASS_NAME);
      model.usesNameOf(type, () => describeTableNamedAfterClass(type));
    }
    const claim = settings.winner('table');
    let name = claim?.value ?? type.name;
    if (claim?.origin.source === 'convention' && isTooLong(name)) {
      name = uniquify(name, shortened);
      shortened.add(name);
    }

    const sharing = type.strategy === 'tph' ? type.family() : [type];
    type.table = Object.freeze({
      name,
      schema: schemaOf(model, type),
      isView: settings.get('view') === true,
      isExcludedFromMigrations: settings.get('excludedFromMigrations') === true,
      partitionBy: sharing.map((other) => other.settings.get('partitionBy')).find(Boolean),
      comment: sharing.map((other) => other.settings.get('comment')).find((comment) => comment !== undefined),
    });
  }
}

function schemaOf(model: ModelDraft, type: TypeDraft): string | undefined {
  const own = type.settings.get('schema');
  if (own !== undefined && own !== null) return own;
  if (type.owner) return schemaOf(model, type.owner.type.host);
  const ends = new Set(
    type.joins?.map(({ principal }) => (principal.type === type ? undefined : schemaOf(model, principal.type))),
  );
  if (ends.size === 1) return [...ends][0];
  return type.base && own === undefined ? schemaOf(model, type.root) : model.defaultSchema;
}

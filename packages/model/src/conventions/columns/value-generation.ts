import type { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import type { TypeDraft } from '../../drafts/type-draft';
import { quoteName } from '../../naming/identifiers';
import { addHierarchySequence } from '../names/database-objects';

/** A key of one integer or UUID is generated, unless it is also a foreign key. */
export function generateKeys(model: ModelDraft): void {
  for (const type of model.types) {
    const all = type.primaryKey?.members ?? [];
    const [member, ...others] = all.filter(({ principal }) => !principal);
    if (!member?.storage || others.length > 0 || (all.length > 1 && !type.owner) || type.settings.get('view')) continue;
    const { valueType, converter } = member.storage;
    if (converter || valueType.allowedValues || valueType.isArray || member.settings.winner('computedColumnSql'))
      continue;
    if (isInteger(member) || valueType.kind === 'uuid')
      member.settings.suggest('valueGenerated', 'onAdd', 'it is the key');
  }
}

/** Works out when each member gets a value, and whether an identity or a sequence gives it. */
export function generateValues(model: ModelDraft): void {
  for (const member of model.members('property')) {
    const { settings } = member;
    if (settings.get('rowVersion')) {
      settings.suggest('valueGenerated', 'onAddOrUpdate', 'it is the row version');
      settings.suggest('concurrencyToken', true, 'it is the row version');
    } else if (settings.winner('computedColumnSql'))
      settings.suggest('valueGenerated', 'onAddOrUpdate', 'it is computed');
    else if (hasDefault(member)) settings.suggest('valueGenerated', 'onAdd', 'it has a default');
    else if (settings.winner('identity')) {
      const { origin } = settings.winner('identity') ?? {};
      if (origin) settings.claim('valueGenerated', 'onAdd', { ...origin, order: Math.min(origin.order, -1) });
    } else if (settings.get('valueGenerated') === 'onAdd' && isInteger(member))
      numberRows(model, member, member.type.host);
  }
}

function numberRows(model: ModelDraft, { settings, storage }: MemberDraft, type: TypeDraft): void {
  // A serial column has a sequence already.
  if (/serial/i.test(storage?.storeType ?? '')) return;
  if (type.strategy !== 'tpc' || type.derived.length === 0) {
    settings.suggest('identity', 'byDefault', 'it is a generated integer');
    return;
  }
  const { name, schema } = addHierarchySequence(model, type);
  const literal = `'${quoteName(name, schema).replaceAll("'", "''")}'`;
  settings.suggest('defaultValueSql', `nextval(${literal})`, 'the tables of the hierarchy share one sequence');
}

export function hasDefault({ settings }: MemberDraft): boolean {
  if (settings.get('domainDefault')) return true;
  return settings.get('defaultValue') !== undefined || settings.winner('defaultValueSql') !== undefined;
}

/** Whether the column is of a type that can be an identity. */
export function isInteger({ storage }: MemberDraft): boolean {
  return /^(smallint|integer|bigint|int[248]?|(small|big)?serial)$/i.test(storage?.storeType ?? '');
}

import type { ModelDraft } from '../../drafts/model-draft';
import { quoteName } from '../../naming/identifiers';
import type { Declared } from '../../sql-objects/declaration';
import { sqlTokens } from '../../sql-objects/tokens';
import { declarationsIn } from './declared-objects';

/** A member whose column type names a declared domain finds it in its schema, and has its default and its limits. */
export function applyDomains(model: ModelDraft): void {
  const domains = declarationsIn(model.configuration.settings).flatMap(({ value }) =>
    value.declares === 'domain' ? value : [],
  );
  if (domains.length === 0) return;
  const schemaOf = (domain: Declared<'domain'>): string | undefined => domain.schema ?? model.defaultSchema;
  const find = (type: string): Declared<'domain'> | undefined => {
    const [first, dot, second] = sqlTokens(type).map(({ name }) => name);
    if (dot === '.') return domains.find((each) => each.name === second && (schemaOf(each) ?? 'public') === first);
    return domains.find((each) => each.name === first && schemaOf(each) === model.defaultSchema);
  };
  const hasDefault = (domain: Declared<'domain'> | undefined, depth = 0): boolean => {
    if (!domain || depth > domains.length) return false;
    const base = String(domain.baseType);
    return domain.defaultSql !== undefined || (!base.endsWith(']') && hasDefault(find(base), depth + 1));
  };
  const baseOf = (type: string, depth = 0): string => {
    const domain = depth > domains.length ? undefined : find(type);
    return domain ? baseOf(String(domain.baseType), depth + 1) + (type.endsWith(']') ? '[]' : '') : type;
  };

  for (const member of model.members('property')) {
    const { storage, settings } = member;
    const domain = storage && settings.winner('columnType') && find(storage.storeType);
    if (!storage || !domain) continue;
    const suffix = storage.storeType.endsWith(']') ? '[]' : '';
    const storeType =
      model.defaultSchema === undefined ? storage.storeType : quoteName(domain.name, schemaOf(domain)) + suffix;
    member.storage = { ...storage, storeType, domainBaseType: baseOf(storage.storeType) };
    if (!suffix && hasDefault(domain) && !settings.winner('computedColumnSql'))
      settings.suggest('domainDefault', true, `the domain ${domain.name} has one`);
  }
}

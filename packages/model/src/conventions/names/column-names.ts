import type { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import type { TypeDraft } from '../../drafts/type-draft';
import { truncate, uniquify } from '../../naming/identifiers';

/** Names each column after its member, and keeps the names within one table distinct. */
export function nameColumns(model: ModelDraft): void {
  const namesByType = new Map<TypeDraft, Map<string, MemberDraft>>();
  for (const type of model.rowTypes()) {
    // Siblings compete for names only where they share a table.
    const inherited = type.base && namesByType.get(type.base);
    const names = inherited && type.strategy === 'tph' ? inherited : new Map(inherited);
    if (type.strategy === 'tpt') {
      for (const [name, member] of names) if (!type.root.primaryKey?.members.includes(member)) names.delete(name);
    }
    namesByType.set(type, names);

    const columns = type.columns();
    for (const member of columns) {
      const given = givenName(member);
      if (given === undefined) continue;
      member.columnName = given;
      if (!names.has(given)) names.set(given, member);
    }
    for (const member of columns) if (!member.columnName) nameByConvention(model, member, names);
  }
  for (const type of model.types) {
    if (type.storage !== 'json') continue;
    for (const { settings, name } of type.members.values())
      settings.suggest('jsonName', model.naming([name], 'jsonProperty'), 'the member name');
  }
}

function givenName({ settings, target }: MemberDraft): string | undefined {
  const json = target?.settings.winner('jsonColumn');
  if (json) settings.claim('columnName', json.value, json.origin);
  if (settings.get('rowVersion')) settings.suggest('columnName', 'xmin', 'it is the row version');
  return settings.get('columnName');
}

function nameByConvention(model: ModelDraft, member: MemberDraft, names: Map<string, MemberDraft>): void {
  const { host, storage } = member.type;
  const parts = storage === 'table' ? [member.name] : member.path.split('.');
  let name = truncate(model.naming(parts, 'column'));
  let reason = 'the member name';
  const rival = names.get(name);
  if (rival && !isSameMember(model, member, rival)) {
    const needsPrefix = rival.type.host !== host && !member.path.toLowerCase().startsWith(host.name.toLowerCase());
    name = uniquify(model.naming(needsPrefix ? [host.name, ...parts] : parts, 'column'), names);
    if (needsPrefix) model.usesNameOf(host, () => `the column "${member.columnName}"`);
    reason = `${rival.displayName} has the plain name`;
  }
  member.columnName = name;
  member.settings.suggest('columnName', name, reason);
  if (!names.has(name)) names.set(name, member);
}

/** Siblings that have a member from the same unmapped class share its column. */
function isSameMember(model: ModelDraft, a: MemberDraft, b: MemberDraft): boolean {
  if (a.type === b.type || a.name !== b.name || a.type.owner || b.type.owner) return false;
  const common = a.type.shape?.chain.findLast((link) => b.type.shape?.chain.includes(link));
  return common !== undefined && model.shapes.of(common).members.has(a.name);
}

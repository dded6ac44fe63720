import type { MemberDraft } from '../drafts/member-draft';
import type { ModelDraft } from '../drafts/model-draft';
import { listMembers, type TypeDraft } from '../drafts/type-draft';
import type { Placement } from '../metadata/keys';
import { quoteName } from '../naming/identifiers';
import type { Claim } from '../precedence/claim';
import { Settings } from '../precedence/settings';
import { filterClaimsOf } from './query-filters';

/** Something that has settings. */
export interface Subject {
  readonly name: string;
  readonly summary: string;
  /** The entity that it is listed under. */
  readonly type: TypeDraft | undefined;
  /** The members that it is, or is made of. */
  readonly members: readonly MemberDraft[];
  ranked(): [Claim, ...Claim[]][];
}

/** The model, and each class followed by its members, keys, relationships and indexes. */
export function subjectsOf(model: ModelDraft): Subject[] {
  const { settings } = model.configuration;
  const own = { name: 'model', summary: '', type: undefined, members: [], ranked: () => settings.ranked() };
  const entities = model.types.filter(({ owner }) => !owner);
  return [...(settings.claims.length > 0 ? [own] : []), ...entities.flatMap((type) => subjectsOfType(type, type))];
}

function subjectsOfType(type: TypeDraft, entity: TypeDraft): Subject[] {
  const subjects: Subject[] = [];
  const add = (
    name: string,
    summary: string,
    members: readonly (MemberDraft | undefined)[],
    ...all: Pick<Subject, 'ranked'>[]
  ): void => {
    const ranked = (): [Claim, ...Claim[]][] => all.flatMap((settings) => settings.ranked());
    subjects.push({ name, summary, type: entity, members: members.filter((member) => member !== undefined), ranked });
  };
  const { displayName, owner, primaryKey } = type;
  if (owner) add(displayName, summarizeOwned(type, owner), [owner], owner.settings, type.settings);
  else add(displayName, summarizeTable(type), [], type.settings);

  for (const member of [...type.members.values(), ...type.unmapped.values()]) {
    if (member.role === 'owned' && member.target) subjects.push(...subjectsOfType(member.target, entity));
    else add(member.displayName, summarizeMember(member), [member], member.settings);
  }
  for (const key of type.keys) {
    add(
      `${displayName} ${key === primaryKey ? 'key' : 'alternate key'} ${listMembers(key.members)}`,
      names(key),
      key.members,
      key.settings,
    );
  }
  for (const relationship of type.foreignKeys) {
    const { members, dependent, principal, principalKey, settings } = relationship;
    const summary = `${names(relationship)} references ${principal.type.displayName} ${listMembers(principalKey?.members ?? [])}`;
    add(
      `${displayName} foreign key ${listMembers(members)}`,
      summary.trim(),
      [...members, dependent.navigation, principal.navigation],
      settings,
    );
  }
  for (const index of type.indexes)
    add(
      `${displayName} ${index.isConstraint ? 'unique constraint' : 'index'} ${listMembers(index.members)}`,
      names(index),
      index.members,
      index.settings,
    );
  for (const [name, settings] of filterClaimsOf(type)) add(`${displayName} query filter ${name}`, '', [], settings);
  const checks = type.configurations.flatMap((configuration) => configuration.checks);
  for (const name of new Set(checks.map((check) => check.name))) {
    const settings = new Settings<{ sql: string }>();
    for (const check of checks) if (check.name === name) settings.claim('sql', check.sql, check.origin);
    add(`${displayName} check`, quoteName(name), [], settings);
  }
  return subjects;
}

function names({ placements }: { readonly placements: readonly Placement[] }): string {
  return placements.map(({ name }) => quoteName(name)).join(', ');
}

function summarizeTable({ table }: TypeDraft): string {
  return table ? `${table.isView ? 'view' : 'table'} ${quoteName(table.name, table.schema)}` : 'no table';
}

function summarizeOwned(type: TypeDraft, owner: MemberDraft): string {
  if (type.storage === 'json') return summarizeMember(owner);
  return `owned ${type.name}, in ${type.storage === 'inline' ? "its owner's table" : summarizeTable(type)}`;
}

function summarizeMember(member: MemberDraft): string {
  const { storage, target, settings } = member;
  if (member.type.unmapped.has(member.name)) return 'not mapped';
  if (member.type.storage === 'json') return `JSON key ${JSON.stringify(settings.get('jsonName'))}`;
  if (!storage) return `${member.isCollection ? 'collection of' : 'reference to'} ${target?.name}`;
  const type = storage.storeType.replace('character varying', 'varchar');
  return `${quoteName(member.columnName)} ${type}${member.isColumnNullable ? '' : ' not null'}`;
}

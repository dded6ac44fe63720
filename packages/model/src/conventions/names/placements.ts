import type { MemberDraft } from '../../drafts/member-draft';
import type { RelationshipDraft } from '../../drafts/relationship-draft';
import type { TypeDraft } from '../../drafts/type-draft';
import type { TableMetadata } from '../../metadata/entity-type';

/** The tables in which something on these members of a type is made. Views have nothing made in them. */
export function tablesHolding(type: TypeDraft, members: readonly MemberDraft[]): TableMetadata[] {
  const tables = typesHolding(type, members).map(({ table }) => table);
  return tables.filter((table): table is TableMetadata => table?.isView === false);
}

function typesHolding(type: TypeDraft, members: readonly MemberDraft[]): TypeDraft[] {
  if (type.strategy !== 'tpt') return type.strategy === 'tpc' ? type.family() : [type];
  // Each table has the key, and the other columns of one class.
  const key = type.root.primaryKey?.members ?? [];
  const holders = new Set(members.filter((member) => !key.includes(member)).map((member) => member.type.host));
  return holders.size === 0 ? [type] : holders.size === 1 ? [...holders] : [];
}

/** The one table that a foreign key can point to, if there is one. */
export function principalTable({ principal, principalKey }: RelationshipDraft): TableMetadata | undefined {
  const tables = tablesHolding(principal.type.host, principalKey?.members ?? []);
  return tables.length === 1 ? tables[0] : undefined;
}

import type { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import { type Constraint, listMembers, type TypeDraft } from '../../drafts/type-draft';
import type { TableMetadata } from '../../metadata/entity-type';
import { compareNames, truncate } from '../../naming/identifiers';
import type { NameKind } from '../../naming/naming';
import { postgresName } from '../../naming/postgres-names';
import { at } from '../../precedence/claim';
import { compareMemberLists } from './member-order';
import { principalTable, tablesHolding } from './placements';

/** One key, foreign key or index that needs a name in one table. */
interface Request {
  readonly subject: Constraint | undefined;
  readonly type: TypeDraft;
  readonly table: TableMetadata;
  readonly kind: NameKind;
  readonly parts: readonly string[];
  /** Requests with the same parts and detail are for the same object: sibling classes may share a column. */
  readonly detail: unknown;
}

/** Places and names keys, foreign keys and indexes: `PK_table`, `AK_`, `FK_` and `IX_`, cut to fit and kept distinct. */
export function nameConstraints(model: ModelDraft): void {
  const requests = model.rowTypes().flatMap(requestsOf);
  // Keys and indexes share their schema's names with tables; foreign keys have only their own table's to avoid.
  const scopes = new Map<unknown, Map<string, Request | undefined>>();
  const scopeOf = (key: unknown): Map<string, Request | undefined> =>
    scopes.get(key) ?? (scopes.set(key, new Map()).get(key) as never);
  for (const { table } of model.types) if (table) scopeOf(table.schema).set(table.name, undefined);
  const isShared = (a: Request, b: Request | undefined): boolean =>
    a.table === b?.table && a.type !== b.type && String([a.parts, a.detail]) === String([b.parts, b.detail]);

  const place = (request: Request, name: string, names: Map<string, Request | undefined>): void => {
    names.set(name, request);
    if (request.subject) request.subject.placements.push(Object.freeze({ table: request.table, name }));
    else request.type.linkName = name;
  };

  const unnamed = requests.filter((request) => {
    const { subject, table, kind, type } = request;
    const claim = subject?.settings.winner('name');
    // A name can be used once in a schema, so the further tables of a hierarchy get conventional ones.
    if (!claim || (kind !== 'foreignKey' && subject?.placements.length)) return true;
    const names = scopeOf(kind === 'foreignKey' ? table : table.schema);
    const rival = names.get(claim.value);
    if (names.has(claim.value) && !isShared(request, rival)) {
      const other = rival ? `one on ${rival.type.displayName}${listMembers(rival.subject?.members ?? [])}` : 'a table';
      const remedy =
        rival && type.joinCalls && rival.type.shape === type.shape
          ? `${type.name} has the tables '${rival.table.name}' and '${table.name}', so leave the name out, or give each its own within usingEntity.`
          : 'Rename one.';
      model.report(
        `The name '${claim.value}'${at(claim.origin)} on ${type.displayName}${listMembers(subject?.members ?? [])} is also that of ${other}. ${remedy}`,
      );
    }
    place(request, claim.value, names);
    return false;
  });
  for (const request of unnamed) {
    const { subject, table, kind } = request;
    const names = scopeOf(kind === 'foreignKey' ? table : table.schema);
    const spell = speller(model, request);
    let name = spell('');
    for (let number = 1; names.has(name) && !isShared(request, names.get(name)); number++) name = spell(String(number));
    if (subject?.placements.length === 0) subject.settings.suggest('name', name, 'its table and columns');
    place(request, name, names);
  }
}

const POSTGRES_LABELS: Readonly<Record<string, string>> = { PK: 'pkey', AK: 'key', FK: 'fkey', IX: 'idx' };

/** Gives the conventional name, with a number that tells it from another. */
function speller(model: ModelDraft, { parts, kind }: Request): (number: string) => string {
  if (!model.configuration.usesPostgresNames) return (number) => truncate(model.naming(parts, kind), number);
  const [prefix = '', table = '', ...rest] = parts;
  const columns = kind === 'foreignKey' ? rest.slice(1) : rest;
  return (number) => postgresName(table, columns, POSTGRES_LABELS[prefix] + number);
}

function requestsOf(type: TypeDraft): Request[] {
  const requests: Request[] = [];
  const columns = (members: readonly MemberDraft[]): string[] => members.map(({ columnName }) => columnName);
  const request = (
    subject: Request['subject'],
    table: TableMetadata,
    kind: NameKind,
    parts: string[],
    detail?: unknown,
  ): void => {
    requests.push({ subject, type, table, kind, parts, detail });
  };
  const byMembers = (a: { members: readonly MemberDraft[] }, b: typeof a): number =>
    compareMemberLists(a.members, b.members);
  const { primaryKey, base, table: own } = type;

  if (primaryKey) {
    const holders = type.strategy === 'tph' ? [type] : type.family();
    for (const { table } of holders) if (table && !table.isView) request(primaryKey, table, 'key', ['PK', table.name]);
  }
  for (const key of type.alternateKeys.sort(byMembers)) {
    for (const table of tablesHolding(type, key.members))
      request(key, table, 'key', ['AK', table.name, ...columns(key.members)]);
  }
  if (type.strategy === 'tpt' && own && base?.table && !own.isView && !base.table.isView) {
    request(undefined, own, 'foreignKey', [
      'FK',
      own.name,
      base.table.name,
      ...columns(type.root.primaryKey?.members ?? []),
    ]);
  }
  for (const relationship of type.foreignKeys.sort(
    (a, b) => byMembers(a, b) || compareNames(a.displayName, b.displayName),
  )) {
    const target = principalTable(relationship);
    if (!target) continue;
    for (const table of tablesHolding(type, relationship.members)) {
      const parts = ['FK', table.name, target.name, ...columns(relationship.members)];
      request(relationship, table, 'foreignKey', parts, relationship.settings.get('onDelete'));
    }
  }
  for (const index of type.indexes.sort((a, b) => byMembers(a, b) || compareNames(a.name ?? '', b.name ?? ''))) {
    const detail = [index.settings.get('unique') === true, index.settings.get('filter'), index.settings.get('method')];
    for (const table of tablesHolding(type, [...index.members, ...index.included])) {
      request(
        index,
        table,
        index.isConstraint ? 'key' : 'index',
        [index.isConstraint ? 'AK' : 'IX', table.name, ...columns(index.members)],
        detail,
      );
    }
  }
  return requests;
}

import type { MemberDraft } from '../drafts/member-draft';
import type { ModelDraft } from '../drafts/model-draft';
import type { Constraint, TypeDraft } from '../drafts/type-draft';
import { isTooLong, MAX_NAME_BYTES } from '../naming/identifiers';
import { at, type Origin } from '../precedence/claim';

const SYSTEM_COLUMNS = new Set(['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid']);

/** Only the classes of one hierarchy can share a table. Any number can read one view. */
export function checkSharedTables(model: ModelDraft): void {
  const byName = new Map<string, TypeDraft>();
  for (const type of model.types) {
    const { table } = type;
    if (!table || table.isView || table.isExcludedFromMigrations) continue;
    // A shared join class that was given no table is reported with its own remedy.
    if (type.joinCalls && type.settings.winner('table')?.origin.source !== 'fluent') continue;
    const key = `${table.schema ?? 'public'}\0${table.name}`;
    const rival = byName.get(key) ?? type;
    byName.set(key, rival);
    if (rival.table === table) continue;
    const describe = ({ displayName, settings }: TypeDraft): string =>
      displayName + at(settings.winner('table')?.origin);
    model.report(
      `${describe(rival)} and ${describe(type)} are both mapped to the table '${table.name}'. Give one another table with @Table or toTable.`,
    );
  }
}

/** Only members of sibling classes can share a column, and only if they define it alike. */
export function checkSharedColumns(model: ModelDraft): void {
  for (const type of model.rowTypes()) {
    if (!type.table || (type.base && type.strategy === 'tph')) continue;
    const columns = columnsOfTable(type);
    if (new Set(columns.map(({ columnName }) => columnName)).size === columns.length) continue;
    const byName = new Map<string, MemberDraft[]>();
    for (const member of columns) {
      const rivals = byName.get(member.columnName) ?? [];
      const rival = rivals.find((other) => !canShare(member, other));
      if (rival) {
        const describe = ({ displayName, settings }: MemberDraft): string =>
          displayName + at(settings.winner('columnName')?.origin);
        model.report(
          `${describe(rival)} and ${describe(member)} are both mapped to the column '${member.columnName}'. Give one another name with @Column or hasColumnName.`,
        );
      }
      byName.set(member.columnName, [...rivals, member]);
    }
  }
}

function columnsOfTable(type: TypeDraft): MemberDraft[] {
  if (type.strategy === 'tpt') return [...(type.base ? (type.root.primaryKey?.members ?? []) : []), ...type.columns()];
  return (type.strategy === 'tph' ? type.family() : type.lineage()).flatMap((relative) => relative.columns());
}

function canShare(a: MemberDraft, b: MemberDraft): boolean {
  const [first, second] = [a.type.host, b.type.host];
  if (first.lineage().includes(second) || second.lineage().includes(first)) return false;
  const settings = ['defaultValue', 'defaultValueSql', 'computedColumnSql', 'collation', 'identity'] as const;
  return (
    a.storage?.storeType === b.storage?.storeType &&
    settings.every((setting) => a.settings.get(setting) === b.settings.get(setting))
  );
}

/** A name that the user gave is never rewritten, so it has to be one that Postgres keeps as it is. */
export function checkNames(model: ModelDraft): void {
  const check = (name: unknown, what: () => string, origin?: Origin): void => {
    if (typeof name !== 'string' || name === '' || name.includes('\0'))
      model.report(`The name of ${what()}${at(origin)} must be text that is not empty.`);
    else if (isTooLong(name)) {
      model.report(
        `The name of ${what()}, '${name}'${at(origin)}, is longer than the ${MAX_NAME_BYTES} bytes that Postgres keeps. Shorten it.`,
      );
    }
  };
  for (const type of model.types) {
    const { table, settings, displayName } = type;
    if (table) check(table.name, () => `the table of ${displayName}`, settings.winner('table')?.origin);
    if (table?.schema !== undefined)
      check(table.schema, () => `the schema of ${displayName}`, settings.winner('schema')?.origin);
    const constraints: Constraint[] = [...type.keys, ...type.foreignKeys, ...type.indexes];
    for (const subject of constraints) {
      const claim = subject.settings.winner('name');
      if (claim) check(claim.value, () => `a constraint or index of ${displayName}`, claim.origin);
    }
    for (const { name, origin } of type.configurations.flatMap(({ checks }) => checks))
      check(name, () => `a check of ${displayName}`, origin);
    for (const member of type.members.values()) {
      if (!member.isColumn) continue;
      const claim = member.settings.winner('columnName');
      check(claim?.value, () => `the column of ${member.displayName}`, claim?.origin);
      const isVersion = member.settings.get('rowVersion') === true;
      if (isVersion && member.columnName !== 'xmin') {
        model.report(
          `${member.displayName} is a row version, which is always the column xmin. Remove its column name${at(claim?.origin)}.`,
        );
      } else if (!isVersion && SYSTEM_COLUMNS.has(member.columnName) && !type.host.table?.isView) {
        model.report(
          `${member.displayName} would be the column '${member.columnName}', which Postgres keeps for itself. Give it another name with @Column.`,
        );
      }
    }
  }
  for (const { name } of [...model.sequences, ...model.enums]) check(name, () => 'a sequence or enum');
  for (const { name, labels } of model.enums) {
    if (labels.some((label) => isTooLong(label)) || new Set(labels).size < labels.length) {
      model.report(`The labels of the enum '${name}' must be distinct, and at most ${MAX_NAME_BYTES} bytes long.`);
    }
  }
}

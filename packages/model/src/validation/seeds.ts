import { hasDefault } from '../conventions/columns/value-generation';
import { keyNameWithin } from '../conventions/relationships/shadow-foreign-keys';
import type { MemberDraft } from '../drafts/member-draft';
import { suggestMember } from '../drafts/member-lookup';
import type { ModelDraft } from '../drafts/model-draft';
import type { TypeDraft } from '../drafts/type-draft';
import { at, type Origin } from '../precedence/claim';
import { describeMismatch } from './member-values';

type Values = Map<MemberDraft, unknown>;

/** The seed rows of each type that has rows. */
export type Seeds = ReadonlyMap<TypeDraft, readonly ReadonlyMap<MemberDraft, unknown>[]>;

interface Row {
  readonly type: TypeDraft;
  readonly values: Values;
  readonly refuse: (problem: string) => undefined;
}

/** Turns what `hasData` was given into rows of column values, and reports the rows that could not be inserted. */
export function readSeeds(model: ModelDraft): Seeds {
  const rowsByRoot = new Map<TypeDraft, Map<unknown, Row>>();
  const rowOf = (type: TypeDraft, origin: Origin): Row => ({
    type,
    values: new Map(),
    refuse: (problem) => model.report(`A seed row of ${type.displayName}${at(origin)} ${problem}`),
  });

  for (const type of model.types) {
    const { root } = type.host;
    const key = root.primaryKey?.members;
    for (const { row: data, origin } of type.configurations.flatMap(({ seeds }) => seeds)) {
      const row = rowOf(type, origin);
      const rows = rowsByRoot.get(root) ?? new Map<unknown, Row>();
      rowsByRoot.set(root, rows);
      if (typeof data !== 'object' || data === null) row.refuse('is not an object.');
      else if (type.storage === 'json') row.refuse("is for a JSON value. Put the value in its owner's row.");
      else if (type.isAbstract || type.host.table?.isView)
        row.refuse('has no table of its own to go in. Seed a concrete class that has a table.');
      else if (!key) root.settings.get('primaryKey') === null && row.refuse('needs a key, and the class is keyless.');
      else if (type.storage === 'inline') mergeIntoOwner(row, data, key, rows);
      else addRow(row, data, key, rows);
    }
  }

  const seeds = new Map<TypeDraft, Values[]>();
  for (const rows of rowsByRoot.values()) {
    for (const row of rows.values()) {
      checkComplete(row, row.type);
      if (!seeds.has(row.type)) seeds.set(row.type, []);
      seeds.get(row.type)?.push(row.values);
    }
  }
  return seeds;
}

function identityOf(values: readonly unknown[]): string {
  return JSON.stringify(values, (_, value) => (typeof value === 'bigint' ? String(value) : value));
}

function addRow(row: Row, data: object, key: readonly MemberDraft[], rows: Map<unknown, Row>): void {
  const { type, values, refuse } = row;
  readValues(row, type, data, []);
  const { discriminator } = type.root;
  if (discriminator) values.set(discriminator, type.settings.get('discriminatorValue'));
  const missing = key.filter((member) => (values.get(member) ?? null) === null);
  const identity = identityOf(key.map((member) => values.get(member)));
  if (missing.length > 0)
    refuse(
      `has no value for its key, ${missing.map(({ name }) => name).join(', ')}. Seed rows need explicit keys, by which migrations know them.`,
    );
  else if (rows.has(identity)) refuse('has the same key as another. Give each its own.');
  else rows.set(identity, row);
}

/** An inline owned value is seeded with its owner's key, as in EF Core, and becomes part of that row. */
function mergeIntoOwner(row: Row, data: object, key: readonly MemberDraft[], rows: Map<unknown, Row>): void {
  const names = key.map(({ name }) => keyNameWithin(row.type, name));
  const owner = rows.get(identityOf(names.map((name) => Reflect.get(data, name))));
  if (owner) readValues({ ...row, values: owner.values }, row.type, data, names);
  else row.refuse(`needs ${names.join(', ')} to be the key of a seed row of ${row.type.host.name}.`);
}

function readValues(row: Row, type: TypeDraft, data: object, otherNames: readonly string[]): void {
  const members = type.allMembers();
  for (const name of Object.keys(data)) {
    if (
      type.find(name) ||
      type.shape?.members.has(name) ||
      otherNames.includes(name) ||
      typeof Reflect.get(data, name) === 'function'
    )
      continue;
    row.refuse(`has '${name}', which ${type.displayName} does not.${suggestMember(type, name)}`);
  }
  for (const member of members) {
    const value: unknown = Reflect.get(data, member.name in data ? member.name : (member.access?.read ?? member.name));
    if (value === undefined || member.settings.winner('computedColumnSql') || member.settings.get('rowVersion'))
      continue;
    if (member.isColumn) {
      const mismatch = describeMismatch(member, value);
      if (mismatch) row.refuse(`has a value for ${member.path} that ${mismatch}.`);
      row.values.set(member, value);
    } else if (value === null || (member.isCollection && isEmpty(value))) continue;
    else if (member.target?.storage === 'inline') readValues(row, member.target, value as object, []);
    else
      row.refuse(
        `sets ${member.path}, whose rows are in another table. Seed those with their own hasData, and link them by foreign key.`,
      );
  }
}

function checkComplete(row: Row, type: TypeDraft): void {
  for (const member of type.allMembers()) {
    const { target, settings } = member;
    if (target?.storage === 'inline') {
      if (member.isRequired || target.columns().some((column) => row.values.has(column))) checkComplete(row, target);
    } else if (member.isColumn && member.isRequired && !row.values.has(member) && !hasDefault(member)) {
      if (settings.winner('identity') || settings.get('valueGenerated') === 'onAddOrUpdate') continue;
      row.refuse(`has no value for ${member.path}, which is required and has no default.`);
    }
  }
}

function isEmpty(collection: unknown): boolean {
  const { length, size } = collection as { length?: number; size?: number };
  return (length ?? size) === 0;
}

import type { MemberDraft } from '../../drafts/member-draft';
import type { TableMetadata } from '../../metadata/entity-type';
import { quoteName } from '../../naming/identifiers';
import type { Claim } from '../../precedence/claim';
import type { Declaration } from '../../sql-objects/declaration';

/** What a column's settings ask for that is no part of its definition. */
export function memberDeclarations(member: MemberDraft, table: TableMetadata): Claim<Declaration>[] {
  const { settings, columnName: name, storage } = member;
  const column = `${quoteName(table.name, table.schema)}.${quoteName(name)}`;
  const [serial, options, comment] = [
    settings.winner('serial'),
    settings.winner('identityOptions'),
    settings.winner('comment'),
  ];
  if (table.isView) {
    return comment
      ? [{ ...comment, value: { declares: 'comment', name: `column ${column}`, comment: comment.value } }]
      : [];
  }
  const found: Claim<Declaration>[] = [];
  if (options) {
    found.push({
      ...options,
      value: { ...options.value, declares: 'identity', name, columnType: storage?.storeType ?? '' },
    });
  }
  const notNull = settings.winner('notNullName');
  if (notNull) found.push({ ...notNull, value: { declares: 'not null', name: notNull.value, column: name } });
  if (serial && serial.value !== true) {
    const head = `alter sequence ${quoteName(serial.value, table.schema)} owned by`;
    const sql = { create: `${head} ${column}`, drop: `${head} none` };
    found.push({ ...serial, value: { declares: 'sql', type: 'sequence owner', name: serial.value, ...sql } });
  }
  return found;
}

import type { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import { quoteName } from '../../naming/identifiers';
import { at } from '../../precedence/claim';
import { Settings } from '../../precedence/settings';
import { textLiteral } from '../../sql-objects/sql-text';
import { hasDefault, isInteger } from '../columns/value-generation';

/** A serial column is filled on insert. One that names its sequence has that declared, and as its default. */
export function useSerialColumns(model: ModelDraft): void {
  for (const member of model.members('property')) {
    const { settings, type } = member;
    const claim = settings.winner('serial');
    if (!claim || !member.storage) continue;
    const problem = problemOf(member, claim.value === true);
    if (problem) model.report(`${member.displayName} is serial${at(claim.origin)}, but ${problem}`);
    settings.suggest('valueGenerated', 'onAdd', 'it is serial');
    if (claim.value === true) {
      member.storage = { ...member.storage, storeType: serialType(member.storage.storeType) };
      continue;
    }
    const [name, schema] = [claim.value, type.host.table?.schema];
    model.sequenceConfigurations.push({ name, schema, settings: new Settings() });
    settings.suggest('defaultValueSql', `nextval(${textLiteral(quoteName(name, schema))})`, 'it is serial');
  }
}

function serialType(integer: string): string {
  if (/^(?:big|int8)/i.test(integer)) return 'bigserial';
  return /^(?:small|int2)/i.test(integer) ? 'smallserial' : 'serial';
}

function problemOf(member: MemberDraft, isPlain: boolean): string | undefined {
  const { settings, type, storage } = member;
  if (isPlain && member.isColumnNullable) return 'its column may be null. Make it required, or name its sequence.';
  if (isPlain && !isInteger(member)) return `its type is ${storage?.storeType}. Make it an integer or a bigint.`;
  if (
    (hasDefault(member) && !settings.get('domainDefault')) ||
    settings.winner('identity') ||
    settings.winner('computedColumnSql')
  ) {
    return 'it also has a default, an identity or a computed value. Keep one.';
  }
  const isSpread = type.host.strategy === 'tpc' && type.host.derived.length > 0;
  return isSpread
    ? 'it is in several tables, whose numbers would collide. Leave it to their shared sequence.'
    : undefined;
}

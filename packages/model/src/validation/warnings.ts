import { describeTableNamedAfterClass } from '../conventions/names/table-names';
import type { ModelDraft } from '../drafts/model-draft';
import { sameMembers } from '../drafts/type-draft';
import { describeValue } from '../explain/describe-value';
import { subjectsOf } from '../explain/subjects';
import { DeleteBehavior } from '../metadata/keys';
import type { ModelWarning } from '../metadata/model';
import { at } from '../precedence/claim';
import { accidentalRootWarnings } from './mapped-bases';

/** What is legal but probably not meant. It is only looked for when asked, since it costs source locations. */
export function findWarnings(model: ModelDraft): ModelWarning[] {
  const warnings = [...model.warnings];
  const warn = (code: string, message: string): number => warnings.push({ code, message });

  const seen = new Set<unknown>();
  for (const { name, ranked } of subjectsOf(model)) {
    for (const [winner, ...losers] of ranked()) {
      const annotation = losers.find(({ origin }) => origin.source === 'annotation');
      if (winner.origin.source !== 'fluent' || !annotation || seen.has(annotation.origin)) continue;
      const [kept, lost] = [winner, annotation].map(({ value }) => JSON.stringify(describeValue(model, value)));
      if (kept === lost || winner.setting === 'target') continue;
      seen.add(annotation.origin);
      warn(
        'annotation-overridden',
        `${name}: a decorator sets ${winner.setting} to ${lost}${at(annotation.origin)}, but a fluent call sets it to ${kept}${at(winner.origin)}. Remove one.`,
      );
    }
  }

  for (const { dependent, principal, settings, displayName, members, principalKey } of model.relationships) {
    const isSelf =
      dependent.type.host.root === principal.type.host.root && !sameMembers(members, principalKey?.members ?? []);
    if (isSelf && settings.get('onDelete') === DeleteBehavior.Cascade) {
      warn(
        'self-reference-cascade',
        `The relationship from ${displayName} cascades within ${principal.type.name}, so one delete can take a whole tree. If that is not meant, use onDelete(DeleteBehavior.Restrict).`,
      );
    }
  }
  for (const member of model.members('property')) {
    if (member.storage?.valueType.kind !== 'decimal' || member.storage.storeType.includes('(') || !member.isColumn)
      continue;
    // On a member that is declared as a Decimal, a column type that is spelled out is meant.
    if (
      member.principal ||
      (member.declared.kind === 'decimal' && member.settings.winner('columnType')) ||
      !/^(numeric|decimal)/i.test(member.storage.storeType)
    )
      continue;
    warn(
      'decimal-without-precision',
      `${member.displayName} is a decimal without a precision, so it keeps any number of digits. Give one with @Precision or hasPrecision.`,
    );
  }
  for (const type of model.types) {
    const { shape, owner, storage } = type;
    if (shape && !shape.isComplete) {
      warn(
        'class-not-probed',
        `${shape.name} could not be constructed, so only its decorated members are known. Decorate every member, or use \`keelson reflect\`.`,
      );
    }
    if (storage === 'inline' && !owner?.isRequired && !type.columns().some(({ isRequired }) => isRequired)) {
      warn(
        'owned-value-all-optional',
        `${type.displayName} is optional and so are all of its members, so a value with none set reads back as absent. Require it, or one of them.`,
      );
    }
  }
  for (const message of accidentalRootWarnings(model)) warn('base-class-mapped', message);
  for (const { name, class: entityClass } of model.configuration.setsBehindGetters()) {
    const type = model.entities.get(entityClass);
    if (type && !describeTableNamedAfterClass(type)) continue;
    const className = model.shapes.nameOf(entityClass);
    const effect = type ? `does not name the table of ${className}` : `does not put ${className} in the model`;
    const table = type ? ` To keep the table's present name, call toTable('${type.table?.name}').` : '';
    warn(
      'set-behind-getter',
      `The set '${name}' is behind a getter, so it ${effect}. Make it a field: ${name} = this.set(${className}).${table}`,
    );
  }
  return warnings;
}

import { tablesHolding } from '../conventions/names/placements';
import type { ModelDraft } from '../drafts/model-draft';
import { listMembers, type TypeDraft } from '../drafts/type-draft';
import { at } from '../precedence/claim';

/** The root of each hierarchy has a key, or says that it has none, and no other class has one. */
export function checkKeys(model: ModelDraft): void {
  for (const type of model.rowTypes()) {
    const claim = type.settings.winner('primaryKey');
    if (type.base && claim) {
      model.report(
        `${type.name} is given a key${at(claim.origin)}, but only ${type.root.name}, the root of its hierarchy, can have one. Move it there, or call hasBaseType(null).`,
      );
    } else if (!type.base && !claim && !type.owner && !type.joins) reportMissingKey(model, type);
    else if (claim?.value === null && (type.owner || type.joins)) {
      model.report(
        `${type.displayName} is keyless${at(claim.origin)}, but the rows of an owned value or a join entity need a key. Give it one.`,
      );
    }
    for (const member of type.keys.flatMap((key) => key.members)) {
      if (member.role === 'property' && !member.settings.get('rowVersion')) continue;
      model.report(
        `${member.displayName} cannot be part of a key, since it is JSON or a row version. Choose other members.`,
      );
    }
  }
  for (const relationship of model.relationships) {
    const { dependent, principal } = relationship;
    if (!principal.navigation || dependent.type.host.root.settings.get('primaryKey') !== null) continue;
    model.report(
      `${principal.navigation.displayName} leads to ${dependent.type.name}, which is keyless, in the relationship from ${relationship.displayName}. Give it a key, or ignore the navigation.`,
    );
  }
}

function reportMissingKey(model: ModelDraft, { name, reachedBy, shape, members }: TypeDraft): void {
  const hints = [
    `${name} has no key. Add a member called id, mark one with @Key(), call hasKey, or make the class @Keyless().`,
  ];
  if (reachedBy)
    hints.push(
      `It is in the model through ${reachedBy}: if it is a value, make it @Owned() or give the member a conversion.`,
    );
  if (shape && !shape.isReflected && (!shape.isComplete || members.size === 0)) {
    hints.push(
      'Its undecorated members cannot be seen: decorate them, or run `keelson reflect` and give its types to conventions.useTypes.',
    );
  }
  model.report(hints.join(' '));
}

export function checkIndexes(model: ModelDraft): void {
  for (const type of model.types) {
    const spansTables = (members: Parameters<typeof tablesHolding>[1]): boolean =>
      type.strategy === 'tpt' && type.table?.isView === false && tablesHolding(type, members).length === 0;
    for (const { members, included, settings } of type.indexes) {
      const subject = (): string => `The index on ${type.displayName}${listMembers(members)}`;
      for (const setting of ['descending', 'operators'] as const) {
        const claim = settings.winner(setting);
        if (!claim || claim.value.length === 0 || claim.value.length === members.length) continue;
        model.report(
          `${subject()} has ${claim.value.length} values for ${setting}${at(claim.origin)}. Give one for each member.`,
        );
      }
      if (spansTables([...members, ...included]))
        model.report(`${subject()} has columns in several tables. Index those of one class.`);
    }
  }
}

/** Keys that are made of each other's shadows never get a type. Any other cause has been reported by now. */
export function checkSettled(model: ModelDraft): void {
  if (model.problems.length > 0) return;
  for (const relationship of model.relationships) {
    const { principalKey, members, dependent } = relationship;
    const lacksKey =
      !dependent.type.primaryKey && (dependent.type.ownership || dependent.type.joins) && !dependent.type.base;
    if (principalKey && !lacksKey && members.every(({ storage }) => storage)) continue;
    model.report(
      `The relationship from ${relationship.displayName} points to a key whose type depends on other foreign keys. Give its shadow members types with property(name, type).`,
    );
  }
}

import type { ModelDraft } from '../drafts/model-draft';
import type { TypeDraft } from '../drafts/type-draft';
import { javaScriptTypeOf } from '../member-types/column-types';
import { at } from '../precedence/claim';

export function checkHierarchies(model: ModelDraft): void {
  for (const type of model.rowTypes()) {
    if (type.base) checkDerived(model, type);
    else if (type.discriminator) checkDiscriminator(model, type);
    else if (type.settings.winner('discriminator')) {
      model.report(
        `${type.name} has a discriminator${at(type.settings.winner('discriminator')?.origin)}, but its classes have tables of their own. Remove one or the other.`,
      );
    }
    if (type.isAbstract && !type.owner && type.derived.length === 0) {
      model.report(
        `${type.name} is abstract, and no class in the model extends it. Add its subclasses with a set or model.entity(…). To configure whichever classes extend it, use model.entities(${type.name}, configure).`,
      );
    }
    const identity =
      type.strategy === 'tpc' &&
      type.derived.length > 0 &&
      type.primaryKey?.members.find(({ settings }) => settings.winner('identity'));
    if (identity) {
      model.report(
        `${identity.displayName} is an identity, so the tables of its hierarchy would repeat each other's keys. Remove that, and they share a sequence.`,
      );
    }
  }
}

function checkDerived(model: ModelDraft, type: TypeDraft): void {
  const { name, root, settings, strategy } = type;
  const rootOnly = {
    'A mapping strategy': settings.get('mappingStrategy') === strategy ? undefined : settings.winner('mappingStrategy'),
    'A discriminator': settings.winner('discriminator'),
    'A query filter': type.configurations.flatMap(({ filters }) => filters)[0],
  };
  for (const [what, claim] of Object.entries(rootOnly)) {
    if (claim)
      model.report(
        `${what} is set on ${name}${at(claim.origin)}, but belongs on ${root.name}, the root of its hierarchy.`,
      );
  }
  const table = settings.winner('table');
  if (strategy === 'tph' && table?.origin.source === 'fluent' && table.value !== root.table?.name) {
    model.report(
      `${name} names a table${at(table.origin)}, but the hierarchy of ${root.name} shares one. Remove that, or call useTptMappingStrategy().`,
    );
  }
}

function checkDiscriminator(model: ModelDraft, root: TypeDraft): void {
  const member = root.discriminator;
  const { kind, enum: values } = member?.declared ?? {};
  const seen = new Map<unknown, TypeDraft>();
  for (const type of root.family()) {
    if (type.isAbstract) continue;
    const claim = type.settings.winner('discriminatorValue');
    const subject = `The discriminator value of ${type.name}${at(claim?.origin)}`;
    const rival = seen.get(claim?.value);
    if (!claim)
      model.report(
        `${type.name} has no discriminator value. Give it one with hasDiscriminator(…).hasValue(${type.name}, …).`,
      );
    else if (rival)
      model.report(`${subject} is also that of ${rival.name}. Give each its own with hasDiscriminator(…).hasValue(…).`);
    else if (
      (kind && typeof claim.value !== javaScriptTypeOf(kind)) ||
      (values && !Object.values<unknown>(values.members).includes(claim.value))
    ) {
      model.report(
        `${subject} is not a value of ${member?.displayName}. Give one that is with hasDiscriminator(…).hasValue(…).`,
      );
    } else if (
      typeof claim.value === 'string' &&
      !member?.storage?.converter &&
      claim.value.length > (member?.storage?.maxLength ?? Number.POSITIVE_INFINITY)
    ) {
      model.report(`${subject} is longer than ${member?.displayName} allows. Raise its maximum length.`);
    }
    if (claim) seen.set(claim.value, type);
  }
}

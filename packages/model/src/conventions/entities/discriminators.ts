import { addShadow } from '../../drafts/member-lookup';
import type { ModelDraft } from '../../drafts/model-draft';

/** A hierarchy in one table gets a column that holds each row's class name. */
export function addDiscriminators(model: ModelDraft): void {
  for (const root of model.types) {
    if (root.base || root.strategy !== 'tph') continue;
    const name = root.settings.get('discriminator');
    if (name === undefined && root.derived.length === 0) continue;
    const existing = root.find(name ?? 'discriminator');
    const member =
      existing?.role === 'property'
        ? existing
        : addShadow(root, name ?? 'discriminator', 'the hierarchy shares one table');
    root.discriminator = member;
    root.settings.suggest('discriminator', member.name, 'the hierarchy shares one table');
    member.settings.suggest('required', true, 'it is the discriminator');

    const family = root.family();
    if (!member.shape && !member.declared.kind) {
      const sample = family.map((type) => type.settings.get('discriminatorValue')).find((value) => value !== undefined);
      const type = typeof (sample ?? '');
      member.declared = {
        kind: type === 'number' ? 'integer' : type === 'bigint' || type === 'boolean' ? type : 'string',
      };
    }
    if (member.declared.kind !== 'string') continue;
    for (const type of family) {
      if (!type.settings.winner('discriminatorValue')) model.usesNameOf(type, () => `the discriminator '${type.name}'`);
      type.settings.suggest('discriminatorValue', type.name, 'the class name');
    }
  }
}

/** The longest value's length, rounded up to a Fibonacci number, so that a new class seldom alters the column. */
export function sizeDiscriminators(model: ModelDraft): void {
  for (const root of model.types) {
    const member = root.discriminator;
    if (member?.declared.kind !== 'string' || member.settings.winner('conversion')) continue;
    const longest = Math.max(...root.family().map((type) => String(type.settings.get('discriminatorValue')).length));
    let [previous, length] = [1, 1];
    while (length < longest) [previous, length] = [length, previous + length];
    member.settings.suggest('maxLength', length, 'the longest discriminator value, rounded up');
  }
}

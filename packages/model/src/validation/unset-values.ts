import type { ModelDraft } from '../drafts/model-draft';
import { at, type Claim } from '../precedence/claim';
import { describeTypeMismatch } from './member-values';

/** A sentinel or a generator is only for a member that something can fill when its entity is added. */
export function checkUnsetValues(model: ModelDraft): void {
  for (const member of model.members()) {
    if (!member.mention) continue;
    const { settings, role, type, principal } = member;
    const refuse = (claim: Claim, problem: string): undefined =>
      model.report(`${member.displayName}${at(claim.origin)} ${problem}`);
    const [generator, sentinel] = [settings.winner('valueGenerator'), settings.winner('sentinel')];
    const either = generator ?? (sentinel?.value === undefined ? undefined : sentinel);
    if (!either) continue;
    const isGenerated = settings.get('valueGenerated') === 'onAdd';
    if (role !== 'property' || type.storage === 'json') {
      refuse(either, `has a ${either.setting}, but no column of its own. Give it an initial value instead.`);
    } else if (generator && typeof generator.value !== 'function') {
      refuse(generator, 'has a value generator that is not a function. Give one such as () => randomUUID().');
    } else if (
      generator &&
      (settings.get('valueGenerated') === 'onAddOrUpdate' || settings.get('identity') === 'always')
    ) {
      refuse(generator, 'has a value generator, but only the database may give its value. Remove one of the two.');
    } else if (generator && (principal || type.root.discriminator === member)) {
      refuse(
        generator,
        `has a value generator, but takes its value from ${principal?.displayName ?? 'its class'}. Remove the generator.`,
      );
    } else if (!generator && !isGenerated) {
      refuse(either, 'has a sentinel, but nothing fills it when it is unset. Give it a default or a value generator.');
    } else if (sentinel && sentinel.value !== undefined && sentinel.value !== null) {
      const mismatch = describeTypeMismatch(member, sentinel.value);
      if (mismatch) refuse(sentinel, `has a sentinel that ${mismatch}.`);
    }
  }
}

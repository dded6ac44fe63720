import type { ModelDraft } from '../../drafts/model-draft';

const BLANKS: readonly unknown[] = [0, 0n, ''];

/** `id = 0` is how a field shows its type, so for a generated key, or a member with a generator, it means unset. */
export function discoverSentinels(model: ModelDraft): void {
  for (const member of model.members('property')) {
    const { settings, type, access, principal } = member;
    const isKey = !principal && type.host.root.primaryKey?.members.includes(member);
    if (!settings.winner('valueGenerator') && !(isKey && settings.get('valueGenerated') === 'onAdd')) continue;
    // A base may be abstract, and leave the field to its subclasses.
    const initial = type
      .family()
      .map(({ shape }) => access && shape?.initialValue(access.read))
      .find((value) => BLANKS.includes(value));
    if (initial !== undefined) settings.suggest('sentinel', initial, "it is the field's initial value");
  }
}

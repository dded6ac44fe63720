import type { ModelDraft } from '../../drafts/model-draft';
import { DeleteBehavior } from '../../metadata/keys';

/** Deleting a principal deletes the dependents that cannot do without it. */
export function cascadeRequired(model: ModelDraft): void {
  for (const { settings, isRequired } of model.relationships) {
    // @Optional() on a reference may only mean that it is not always loaded, so only a call can overrule the key.
    const claim = settings.winner('required');
    const isToldOptional = claim?.value === false && claim.origin.source === 'fluent';
    if (isRequired && !isToldOptional)
      settings.suggest('onDelete', DeleteBehavior.Cascade, 'the relationship is required');
  }
}

/** Owned values always go with their owner. Other dependents are let go by the tracker, and not by the database. */
export function defaultDeleteBehaviors(model: ModelDraft): void {
  for (const { settings, isOwnership } of model.relationships) {
    if (settings.winner('onDelete')?.origin.source === 'convention') continue;
    if (isOwnership) settings.suggest('onDelete', DeleteBehavior.Cascade, 'it is owned');
    else if (!settings.winner('onDelete'))
      settings.suggest('onDelete', DeleteBehavior.ClientSetNull, 'the relationship does not cascade');
  }
}

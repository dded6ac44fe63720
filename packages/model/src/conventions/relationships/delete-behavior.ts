import type { ModelDraft } from '../../drafts/model-draft';
import { DeleteBehavior } from '../../metadata/keys';

/** Deleting a principal deletes the dependents that cannot do without it. */
export function cascadeRequired(model: ModelDraft): void {
  for (const { settings, isRequired } of model.relationships) {
    if (isRequired && settings.get('required') !== false)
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

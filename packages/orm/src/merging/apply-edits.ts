import type { MemberAccess } from '@keelson/model';
import type { Draft } from '../json/bodies/draft';
import { storedIn } from '../json/bodies/read-body';
import type { Fields } from '../mapping/member-access';
import { detectChanges } from '../tracking/detection/reconcile';
import { finishLoad } from '../tracking/loading/loaded-navigations';
import { trackGraphs } from '../tracking/operations/track-graphs';
import { hasVersion, touch } from '../tracking/state/snapshots';
import type { Tracker } from '../tracking/state/tracker';
import type { EditPlanner } from './plan-edits';
import { rowOf } from './stored-aggregate';

/** Makes the edits and has the tracker take them in. If a setter or the tracker refuses, none is made. */
export function applyEdits(tracker: Tracker, root: Draft, { edits, instances }: EditPlanner): void {
  tracker.journal.atomically(() => {
    for (const { draft, field, value } of edits) {
      const before = storedIn(draft, field);
      const write = (next: unknown): void => {
        (draft.stored as Fields)[(field.member.access as MemberAccess).write] = next;
      };
      write(value);
      tracker.journal.note(() => write(before));
    }
    if (root.stored) detectChanges(tracker);
    else trackGraphs({ tracker }, [instances.get(root) as object], root.shape.type, 'add');
    touchAround(
      tracker,
      edits.map(({ draft }) => draft),
    );

    // All that a new entity has is known, and the navigations of the others were read.
    for (const draft of instances.keys()) {
      for (const { kind, member } of draft.stored ? [] : draft.shape.fields.values()) {
        if (kind === 'ignored' || !('target' in member)) continue;
        finishLoad(tracker, instances.get(rowOf(draft)) as object, { navigation: member, isWhole: true }, undefined);
      }
    }
  });
}

/** A version is that of the whole aggregate below it. */
function touchAround(tracker: Tracker, edited: readonly Draft[]): void {
  const drafts = new Set(edited);
  for (const { stored, parent, shape } of drafts) {
    if (parent) drafts.add(parent);
    const entry = shape.type && tracker.entryOf(stored as object);
    if (entry && hasVersion(entry)) touch(entry);
  }
}

import type { OperationOptions } from '@keelson/postgres';
import { hasDoubtfulKeys, learnSpellings } from '../query/execution/learn-spellings';
import { hasWriteRules } from '../query/write-rules/bulk-rules';
import type { ContextServices } from '../services/context-services';
import { detectChanges } from '../tracking/detection/reconcile';
import { detach } from '../tracking/linking/detach';
import type { Undo } from '../tracking/state/journal';
import type { Tracker } from '../tracking/state/tracker';
import { accept } from './accepting/accept';
import { runsSetters } from './accepting/foresee';
import type { Change } from './changes/change';
import { type ChangeSet, collectChanges } from './changes/collect-changes';
import { findStoredLinks, isUncertainLink } from './reading/stored-links';
import { keepStoredTexts, mayBendStored } from './reading/stored-texts';
import { RuledWrite } from './rules/ruled-write';
import { writeChanges } from './sending/write-changes';

/** What a save needs of its unit of work. */
interface Surroundings {
  /** Runs work in a transaction, or in a savepoint within one. */
  readonly transact: (work: () => Promise<void>) => Promise<void>;
  /** Is told when there turns out to be something to write. */
  readonly onWrite: () => void;
}

/** One save, from detection to the entities' new state. If it fails, tracker and entities are as they were before it. */
export async function save(
  services: ContextServices,
  options: OperationOptions | undefined,
  { transact, onWrite }: Surroundings,
): Promise<readonly Change[]> {
  const { tracker } = services;
  const drafts: Undo[] = [];
  const afterDetection = <T>(work: () => T): T => {
    const { result, undo } = tracker.journal.tentatively(() => {
      detectChanges(tracker);
      return work();
    });
    drafts.push(undo);
    return result;
  };
  const isCertain = (): boolean => !hasDoubtfulKeys(tracker) && !tracker.entries.some(isUncertainLink);
  try {
    let plan = afterDetection(() => (isCertain() ? planSave(tracker) : undefined));
    if (plan === undefined) {
      await learnSpellings(services, options);
      await findStoredLinks(services, tracker.entries.filter(isUncertainLink), options);
      plan = afterDetection(() => planSave(tracker));
    }
    const { changeSet, runsUserCode } = plan;
    if (changeSet.changes.all.length > 0) onWrite();
    const ruled = hasWriteRules(services.model) ? new RuledWrite(services, changeSet.changes) : undefined;
    const write = (): Promise<void> => writeAndAccept(services, changeSet, options, runsUserCode, ruled);
    const needsTransaction = (runsUserCode && changeSet.changes.all.length > 0) || ruled?.needsTransaction;
    await (needsTransaction ? transact(write) : write());
    return changeSet.changes.all;
  } catch (error) {
    for (const undo of drafts.reverse()) undo();
    tracker.owesDetection = true;
    throw error;
  }
}

function planSave(tracker: Tracker): { changeSet: ChangeSet; runsUserCode: boolean } {
  const changeSet = collectChanges(tracker);
  return { changeSet, runsUserCode: runsSetters(changeSet.changes.all, changeSet.discarded) };
}

/** With `mayThrow`, accepting comes before the commit, and is taken back if it fails. */
async function writeAndAccept(
  services: ContextServices,
  changeSet: ChangeSet,
  options: OperationOptions | undefined,
  mayThrow: boolean,
  ruled: RuledWrite | undefined,
): Promise<void> {
  const { session, tracker } = services;
  const { changes, discarded } = changeSet;
  const { generation } = tracker;
  const rollback: Undo[] | undefined = session.inTransaction ? [] : undefined;
  let end = (): void => {};
  if (changes.all.some(({ kind }) => kind === 'insert')) {
    tracker.insertion = new Promise<void>((resolve) => {
      end = resolve;
    });
  }
  try {
    const bending = changes.all.filter(mayBendStored);
    if (bending.length > 0) await keepStoredTexts(services, bending, options);
    if (changes.all.length > 0) await (ruled?.write(options) ?? writeChanges(services, changes, options));
    tracker.skipsFrozen = true;
    if (mayThrow) tracker.journal.atomically(() => accept(changeSet, rollback));
    else accept(changeSet, rollback);
  } finally {
    tracker.skipsFrozen = false;
    tracker.insertion = undefined;
    end();
  }
  if (rollback === undefined) return;
  session.onRollback(() => {
    for (const step of rollback.reverse()) step();
    // What the user has told the tracker to forget stays forgotten.
    if (tracker.generation === generation) return;
    detach([...changes.all.map(({ entry }) => entry), ...discarded].filter(({ isTracked }) => isTracked));
  });
}

import type { Model, RowPart } from '@keelson/model';
import type { EntityLayout, PrincipalSlot } from '../mapping/entity-layout';
import { Discovery } from '../tracking/discovery';
import { Entry } from '../tracking/entry';
import { EntryIndex } from '../tracking/entry-index';
import { Fixup } from '../tracking/fixup';
import { Observer, RelationshipChange } from '../tracking/observer';
import { StateManager } from '../tracking/state-manager';
import { BatchSender } from './batch-sender';
import { AwaitedKey, Change } from './change';
import { ChangeList } from './change-list';
import { Command } from './command';
import { Shapes } from './shape';
import { Validator } from './validator';

/**
 * One empty instance of each class that is used for every row. V8 drops a hidden class with its last instance, and
 * with it all optimised code that has seen one. Contexts are short-lived, so without these a full collection between
 * two requests would send the next large save back to the interpreter.
 */
export function createSpecimens(): readonly object[] {
  const layout = { columns: [], readValues: () => [] } as unknown as EntityLayout;
  const state = new StateManager({} as Model);
  const change = new Change(new Entry({}, layout, [], true), 'insert');
  return [
    new Observer(new Discovery(state)),
    new RelationshipChange(change.entry, {} as PrincipalSlot, undefined),
    new AwaitedKey({} as PrincipalSlot, change.entry, []),
    new Fixup(state),
    new EntryIndex(),
    new Validator(),
    new Command(change, 'insert', {} as RowPart, []),
    new Shapes(),
    new BatchSender(new ChangeList(), undefined, () => new Error()),
  ];
}

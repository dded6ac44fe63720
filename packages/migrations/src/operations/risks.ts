import { objectLossOf } from './object-risks';
import { displayName, type Operation, tableOf } from './operation';

/** What the steps destroy, a sentence each. Hand-written SQL is not judged. */
export function lossesOf(operations: readonly Operation[]): string[] {
  return operations.flatMap((operation) => {
    switch (operation.kind) {
      case 'dropTable':
        return `Table ${displayName(operation)} is dropped, with its rows.`;
      case 'dropColumn':
        if (operation.computed) return [];
        return `Column ${displayName(tableOf(operation))}.${operation.name} is dropped, with its values.`;
      case 'dropSequence':
        return `Sequence ${displayName(operation)} is dropped, with its position.`;
      case 'deleteRows': {
        const rows = operation.keys.length === 1 ? '1 row is' : `${operation.keys.length} rows are`;
        return `${rows} deleted from ${displayName(tableOf(operation))}, with whatever cascades from there.`;
      }
      default:
        return objectLossOf(operation);
    }
  });
}

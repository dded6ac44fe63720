import type { ForeignKeyMetadata, RowPart } from '@keelson/model';
import type { Column } from '../../mapping/column';
import type { Change } from './change';

/**
 * `purge` deletes whatever rows point at the entity from one table. `lock` only finds a row and holds it, ahead of a
 * delete whose row a cascade may take first.
 */
export type Action = 'insert' | 'update' | 'delete' | 'purge' | 'lock';

/** The write of one row in one table. */
export class Command {
  /** Columns that are sent as null for now, to break a cycle. */
  withheld: readonly Column[] | undefined = undefined;
  /** False once an earlier command of the same save has checked them, and has perhaps changed them. */
  checksTokens = true;
  /** For a delete: its row is known to have been there, so missing it is no conflict. */
  mayBeGone = false;
  /** For a row that is taken over by a new entity: that entity's unset columns, and the old class's own. */
  resets: { readonly toDefault: readonly Column[]; readonly toNull: readonly string[] } | undefined = undefined;
  /** For a purge, the foreign key by which it finds the rows. */
  purged: ForeignKeyMetadata | undefined = undefined;
  /** Its place among the save's commands, while they are being ordered. */
  position = 0;

  constructor(
    readonly change: Change,
    readonly action: Action,
    readonly part: RowPart,
    /** Those that it writes. */
    public columns: readonly Column[],
  ) {}
}

import type { MigrationBuilder } from '../operations/operation';

/** The version of the migration file that this release writes and reads. */
export const MIGRATION_FORMAT = 1;

/**
 * One change to the database, as `keelson migrations add` writes it.
 *
 * @example
 * export const migration: Migration = {
 *   format: 1,
 *   id: '20260102030405_AddDraft',
 *   up(m) {
 *     m.addColumn({ table: 'boats', name: 'draft', type: 'integer', nullable: true });
 *   },
 *   down(m) {
 *     m.dropColumn({ table: 'boats', name: 'draft' });
 *   },
 * };
 */
export interface Migration {
  /** The version of this file's format. */
  readonly format: 1;
  /** A time stamp and a name. Migrations run in the order of their ids. */
  readonly id: string;
  /** A database that already has the tables that `up` creates only records this migration. */
  readonly baseline?: boolean;
  /**
   * The hand-made indexes, constraints and columns whose loss, or the loss of whose options, is meant. It is no part
   * of the checksum, so it can be added to a migration that some databases already have.
   */
  readonly discards?: readonly string[];
  /** Records the steps that apply the migration. */
  up(m: MigrationBuilder): void;
  /** Records the steps that revert it. Without this, it cannot be reverted. */
  down?(m: MigrationBuilder): void;
}

export type Direction = 'up' | 'down';

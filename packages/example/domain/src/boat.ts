import { CreatedAt, DeletedAt, MaxLength, Timestamp, UpdatedAt } from 'keelson/model';
import { ClubData } from './club-data.js';
import type { Sail } from './sail.js';

/** With its sails, an aggregate that a client edits as a whole. */
export class Boat extends ClubData {
  id!: number;
  @MaxLength(100) name!: string;
  description = '';
  @Timestamp() version!: number;
  @CreatedAt() createdAt!: Date;
  @UpdatedAt() updatedAt!: Date;
  @DeletedAt() deletedAt!: Date | null;
  sails: Sail[] = [];
}

import { DeletedAt, type Double, Range } from 'keelson/model';
import type { Boat } from './boat.js';
import { ClubData } from './club-data.js';

export class Sail extends ClubData {
  id!: number;
  kind!: 'main' | 'jib' | 'spinnaker';
  /** Square metres. */
  @Range(1, 1000) area!: Double;
  @DeletedAt() deletedAt!: Date | null;
  boatId!: number;
  boat?: Boat;
}

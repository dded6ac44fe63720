import { type Double, Range } from 'keelson/model';
import type { Boat } from './boat.js';

export class Sail {
  id!: number;
  kind!: 'main' | 'jib' | 'spinnaker';
  /** Square metres. */
  @Range(1, 1000) area!: Double;
  boatId!: number;
  boat?: Boat;
}

import { Index, Key, MaxLength, Navigation, NotMapped } from 'keelson/model';
import { Sail } from './sail.js';

@Index('name', { unique: true })
export class Boat {
  @Key() id!: number;
  @MaxLength(100) name!: string;
  @NotMapped() selected = false;
  @Navigation(() => [Sail]) sails: Sail[] = [];
}

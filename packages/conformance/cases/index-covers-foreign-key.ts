// A foreign key gets an index unless a key or index already starts with its columns.
import { type DateOnly, DbContext, Index } from 'keelson';

export class Boat {
  id!: number;
}

export class Dock {
  id!: number;
}

@Index('boatId', 'night')
export class Stay {
  id!: number;
  night!: DateOnly;
  boatId!: number;
  boat!: Boat;
  dockId!: number;
  dock!: Dock;
}

export class Context extends DbContext {
  boats = this.set(Boat);
  docks = this.set(Dock);
  stays = this.set(Stay);
}

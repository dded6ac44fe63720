import { type DateOnly, type Decimal, Index, MaxLength, Owned, Timestamp, type Uuid } from 'keelson/model';

export enum Rig {
  Sloop,
  Ketch,
  Yawl,
}

@Owned()
export class Address {
  street = '';
  postcode?: string;
}

@Owned()
export class LogLine {
  at!: Date;
  by = '';
  rig?: Rig;
}

export class Club {
  id!: Uuid;
  name = '';
  office = new Address();
  branches: Address[] = [];
  boats: Boat[] = [];
}

@Index('name')
export class Boat {
  id!: number;
  @MaxLength(80) name = '';
  rig = Rig.Sloop;
  status: 'afloat' | 'ashore' = 'afloat';
  price!: Decimal;
  built?: DateOnly;
  seenAt: Date | null = null;
  hull = 0n;
  colours: string[] = [];
  log: LogLine[] = [];
  @Timestamp() version!: number;
  club?: Club;
  flags: Flag[] = [];
}

export class Yacht extends Boat {
  cabins = 1;
  tender?: string;
}

export class Flag {
  id!: number;
  meaning = '';
  boats: Boat[] = [];
}

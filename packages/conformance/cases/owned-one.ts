// An owned value lives in its owner's table; an optional one makes its columns nullable. Owned values nest.
import { DbContext, type Double, MaxLength, Owned } from 'keelson';

@Owned()
export class Position {
  latitude!: Double;
  longitude!: Double;
}

@Owned()
export class Address {
  @MaxLength(100) street!: string;
  floor?: number;
  position!: Position;
}

export class Club {
  id!: number;
  office!: Address;
  boathouse?: Address;
}

export class Context extends DbContext {
  clubs = this.set(Club);
}

// The snake_case naming rewrites every name that the conventions make.
// naming: snake_case
import { Column, DbContext, Index, Owned } from 'keelson';

@Owned()
export class HomeAddress {
  postCode!: string;
}

@Index('callSign', { unique: true })
export class SailBoat {
  id!: number;
  callSign!: string;
  homeAddress!: HomeAddress;
  crewMembers: CrewMember[] = [];
  boatRaces: BoatRace[] = [];
}

export class CrewMember {
  id!: number;
  @Column('GivenName') firstName!: string;
  sailBoat!: SailBoat;
}

export class BoatRace {
  id!: number;
  sailBoats: SailBoat[] = [];
}

export class Context extends DbContext {
  sailBoats = this.set(SailBoat);
  crewMembers = this.set(CrewMember);
  boatRaces = this.set(BoatRace);
}

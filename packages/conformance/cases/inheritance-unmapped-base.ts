// A base class outside the model only lends its members and their annotations.
import { DbContext, type Double, MaxLength } from 'keelson';

export abstract class Audited {
  id!: number;
  @MaxLength(40) createdBy!: string;
}

export class Boat extends Audited {
  name!: string;
}

export class Dock extends Audited {
  length!: Double;
}

export class Context extends DbContext {
  boats = this.set(Boat);
  docks = this.set(Dock);
}

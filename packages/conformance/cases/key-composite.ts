// `@PrimaryKey` gives the members and their order. No part is generated.
import { DbContext, type Double, PrimaryKey } from 'keelson';

@PrimaryKey('pier', 'position')
export class Berth {
  position!: number;
  pier!: number;
  depth!: Double;
}

export class Context extends DbContext {
  berths = this.set(Berth);
}

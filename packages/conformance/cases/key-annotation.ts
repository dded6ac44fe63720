// `@Key` beats the member called `id`; generation can be turned off.
import { DatabaseGenerated, DbContext, Key } from 'keelson';

export class Boat {
  id!: number;
  @Key() callSign!: string;
}

export class Berth {
  @Key() @DatabaseGenerated('none') position!: number;
}

export class Context extends DbContext {
  boats = this.set(Boat);
  berths = this.set(Berth);
}

// `@AlternateKey` does what `hasAlternateKey` does.
// schema: key-alternate
import { AlternateKey, DbContext } from 'keelson';

@AlternateKey('callSign', { name: 'UQ_CallSign' })
@AlternateKey('registry', 'hullNumber')
export class Boat {
  id!: number;
  callSign!: string;
  registry!: string;
  hullNumber!: number;
}

export class Context extends DbContext {
  boats = this.set(Boat);
}

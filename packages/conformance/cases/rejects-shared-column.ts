// Two members claim one column.
// rejects: name, masts, Label
import { Column, DbContext } from 'keelson';

export class Boat {
  id!: number;
  @Column('Label') name!: string;
  @Column('Label') masts!: number;
}

export class Context extends DbContext {
  boats = this.set(Boat);
}

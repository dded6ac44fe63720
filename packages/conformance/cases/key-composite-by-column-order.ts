// Several `@Key` members, ordered by `@Column`, make one composite key.
// schema: key-composite
import { Column, DbContext, type Double, Key } from 'keelson';

export class Berth {
  @Key() @Column({ order: 1 }) position!: number;
  @Key() @Column({ order: 0 }) pier!: number;
  depth!: Double;
}

export class Context extends DbContext {
  berths = this.set(Berth);
}

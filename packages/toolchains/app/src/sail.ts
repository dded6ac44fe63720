import { Column, ForeignKey, Key, Navigation, type Ref, Table } from 'keelson/model';
import { Boat } from './boat.js';

@Table('canvas')
export class Sail {
  @Key() id!: number;
  @Column({ type: 'double precision' }) area!: number;
  @Column() riggedOn!: number;
  @Navigation(() => Boat) @ForeignKey('riggedOn') boat!: Ref<Boat>;
}

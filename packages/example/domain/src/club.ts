import { MaxLength } from 'keelson/model';

/** A tenant. */
export class Club {
  id!: number;
  @MaxLength(100) name!: string;
}

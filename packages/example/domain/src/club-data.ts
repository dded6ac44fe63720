import { Hidden } from 'keelson/model';

/** What belongs to one club. A client neither sees nor sets which: a new row gets the club of its context. */
export abstract class ClubData {
  @Hidden() clubId!: number;
}

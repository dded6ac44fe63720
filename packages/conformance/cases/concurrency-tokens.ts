// `@Timestamp` uses the row's `xmin` and adds no column; `@ConcurrencyCheck` marks an ordinary one.
import { ConcurrencyCheck, DbContext, Timestamp } from 'keelson';

export class Booking {
  id!: number;
  @ConcurrencyCheck() guest!: string;
  @Timestamp() version!: number;
}

export class Context extends DbContext {
  bookings = this.set(Booking);
}

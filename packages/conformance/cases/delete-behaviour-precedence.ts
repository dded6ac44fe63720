// `@OnDelete` beats the convention and loses to `onDelete`. `@Required` on a navigation makes its key required.
import { DbContext, DeleteBehavior, type ModelBuilder, OnDelete, Required } from 'keelson';

export class Boat {
  id!: number;
}

export class Sail {
  id!: number;
  @OnDelete(DeleteBehavior.Restrict) boat!: Boat;
}

export class Flag {
  id!: number;
  @OnDelete(DeleteBehavior.Restrict) boat?: Boat;
}

export class Mast {
  id!: number;
  @Required() boat?: Boat;
}

export class Context extends DbContext {
  boats = this.set(Boat);
  sails = this.set(Sail);
  flags = this.set(Flag);
  masts = this.set(Mast);

  protected override onModelCreating(model: ModelBuilder): void {
    model
      .entity(Flag)
      .hasOne((f) => f.boat)
      .withMany()
      .onDelete(DeleteBehavior.SetNull);
  }
}

import { DbContext, type ModelBuilder } from 'keelson';
import { Boat } from './boat.js';
import { Sail } from './sail.js';

export class Marina extends DbContext {
  boats = this.set(Boat);
  sails = this.set(Sail);

  protected override onModelCreating(model: ModelBuilder): void {
    model
      .entity(Boat)
      .property((b) => b.name)
      .hasMaxLength(200);
  }
}

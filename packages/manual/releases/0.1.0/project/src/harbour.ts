import { type ConventionsBuilder, DbContext, type ModelBuilder } from 'keelson';
import { Boat, Club, Flag, Yacht } from './entities.js';
import { types } from './model.types.js';

export class Harbour extends DbContext {
  clubs = this.set(Club);
  boats = this.set(Boat);
  yachts = this.set(Yacht);
  flags = this.set(Flag);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(types);
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Club).ownsMany((c) => c.branches).toTable('branches');
    model.entity(Boat).ownsMany((b) => b.log).toJson();
    model.entity(Flag).hasData({ id: 1, meaning: 'diver down' }, { id: 2, meaning: 'pilot aboard' });
    model.entity(Club).hasIndex('name').isUnique();
  }
}

// A fluent call maps what `@NotMapped` left out; `ignore` drops what an annotation mapped.
import { DbContext, MaxLength, type ModelBuilder, NotMapped, Required } from 'keelson';

export class Boat {
  id!: number;
  @NotMapped() rating!: number;
  @Required() @MaxLength(5) code!: string;
}

export class Context extends DbContext {
  boats = this.set(Boat);

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Boat).property((b) => b.rating);
    model.entity(Boat).ignore((b) => b.code);
  }
}

import type { ConventionsBuilder } from 'keelson';
import { Marina } from './marina.js';
import { types } from './model.types.js';

/** For compilers that emit no decorator metadata. */
export class ReflectedMarina extends Marina {
  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(types);
  }
}

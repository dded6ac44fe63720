// Run as a process: prints the milliseconds that the first build of a model of this many entities takes.
import { type ConventionsBuilder, DbContext, type ModelBuilder, type ReflectedClass } from 'keelson';

const count = Number(process.argv[2]);
const classes = Array.from(
  { length: count },
  () =>
    class Entity {
      name?: string;
    },
);
const at = (index: number): (typeof classes)[number] => classes[(index + count) % count];

const reflected = classes.map(
  (entity, index): ReflectedClass => ({
    class: entity,
    name: `Entity${index}`,
    members: {
      id: { kind: 'integer' },
      name: { kind: 'string' },
      note: { kind: 'string', optional: true },
      active: { kind: 'boolean' },
      total: { kind: 'bigint' },
      createdAt: { kind: 'timestamp' },
      parentId: { kind: 'integer' },
      parent: { class: at(index - 1), optional: true },
      children: { class: at(index + 1), array: true },
      sponsor: { class: at(index + 7), optional: true },
    },
  }),
);

class Large extends DbContext {
  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes({ version: 1, classes: () => reflected });
  }

  protected override onModelCreating(model: ModelBuilder): void {
    for (const entity of classes) {
      model
        .entity(entity)
        .property((e) => e.name)
        .hasMaxLength(100);
    }
  }
}

const start = performance.now();
const { entityTypes } = new Large().model;
const milliseconds = performance.now() - start;
if (entityTypes.length !== count) throw new Error(`Built ${entityTypes.length} entities.`);
console.log(milliseconds);

import { createProject } from '../support';

const MARINA = `import { type ConventionsBuilder, DbContext, type Decimal, Index, type ModelBuilder } from 'keelson';
import { types } from './model.types.js';

@Index('name', { unique: true })
export class Boat { name!: string; id!: number; tenderOf?: Boat; tenderOfId?: number; sailors: Sailor[] = []; engine?: Engine }
export class Yacht extends Boat { price!: Decimal }
export class Engine { id!: number; boatId!: number; boat?: Boat }
export class Sailor { id!: number; boats: Boat[] = [] }

export class Marina extends DbContext {
  boats = this.set(Boat);
  yachts = this.set(Yacht);
  engines = this.set(Engine);
  sailors = this.set(Sailor);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(types);
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Boat).useTptMappingStrategy();
    model.entity(Yacht).property((y) => y.price).hasPrecision(10, 2);
  }
}`;

const marina = () =>
  createProject({
    'marina.ts': MARINA,
    'keelson.config.ts':
      "export default { context: 'marina.ts', types: { files: ['marina.ts'], out: 'model.types.ts' } };",
  });

describe('keelson diagram', () => {
  it('prints Mermaid with every table, key and cardinality', async () => {
    const { code, stdout } = await marina().run(['diagram']);
    expect([code, stdout.split('\n', 1)]).toEqual([0, ['erDiagram']]);
    expect(stdout).toContain(
      '"boats" {\n    integer id PK\n    text name UK\n    integer tenderOfId FK "nullable"\n  }',
    );
    expect(stdout).toContain('"yachts" {\n    integer id PK, FK\n    numeric(10_2) price "numeric(10,2)"\n  }');
    expect(stdout.match(/".*" \S+--\S+ .*/g)?.sort()).toEqual([
      '"boats" |o--o{ "boats" : "tenderOfId"',
      '"boats" ||--o{ "BoatSailor" : "boatsId"',
      '"boats" ||--o| "engines" : "boatId"',
      '"boats" ||--o| "yachts" : "id"',
      '"sailors" ||--o{ "BoatSailor" : "sailorsId"',
    ]);
  });

  it('writes an SVG for --out', async () => {
    const project = marina();
    const { stdout } = await project.run(['diagram', '--out', 'docs/model.svg']);
    expect(stdout).toBe('Wrote docs/model.svg (5 tables, 5 relationships).\n');
    expect(project.read('docs/model.svg')).toContain('<title>engines (boatId) references boats (id)</title>');
  });
});

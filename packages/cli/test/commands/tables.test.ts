import { createProject } from '../support';

const MARINA = `import { type ConventionsBuilder, DbContext, type Decimal, type Json, type ModelBuilder, type Uuid, type Vector } from 'keelson';
import { types } from './model.types.js';

export class Boat { id!: number; rig!: 'sloop' | 'ketch'; soldAt!: Date | null; ports!: string[]; log!: Json; label!: string }
export class Yacht extends Boat { price!: Decimal; hull!: Vector }
export class Sailor { id!: Uuid; miles!: bigint; active!: boolean; boats: Boat[] = [] }

export class Marina extends DbContext {
  boats = this.set(Boat);
  yachts = this.set(Yacht);
  sailors = this.set(Sailor);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(types);
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Boat).useTptMappingStrategy().property('label').hasColumnName("it's").hasComputedColumnSql('rig');
    model.entity(Sailor).toTable('sailors', 'crew').property('active').hasDefaultValue(true);
  }
}`;

const marina = () =>
  createProject({
    'marina.ts': MARINA,
    'keelson.config.ts':
      "export default { context: 'marina.ts', types: { files: ['marina.ts'], out: 'model.types.ts' } };",
  });

describe('keelson reflect --tables', () => {
  it('writes each column as Kysely reads it, and notices when that is out of date', async () => {
    const project = marina();
    expect((await project.run(['reflect', '--tables', 'tables.ts'])).stdout).toContain('Wrote tables.ts (3 tables).');
    expect(project.read('model.types.ts')).toContain("hull: { kind: 'double', array: true, vector: true }");
    const written = project.read('tables.ts');
    expect(written).toContain(`import type { Generated, GeneratedAlways } from 'keelson/kysely';

export type Tables = {
  boats: {
    id: Generated<number>;
    rig: 'sloop' | 'ketch';
    soldAt: Date | null;
    ports: string[];
    log: unknown;
    'it\\'s': GeneratedAlways<string>;
    sailorId: string | null;
  };
  'crew.sailors': {
    id: string;
    miles: bigint;
    active: Generated<boolean>;
  };
  yachts: {
    id: number;
    price: string;
    hull: string;
  };
};`);

    project.write('tables.ts', written.replace('miles: bigint', 'miles: number'));
    const { code, stderr } = await project.run(['reflect', '--tables', 'tables.ts', '--check']);
    expect([code, stderr]).toEqual([1, expect.stringContaining('tables.ts is out of date')]);
  });

  it('leaves alone a file that it did not write', async () => {
    const project = marina();
    const { code, stderr } = await project.run(['reflect', '--tables', 'marina.ts']);
    expect([code === 0, stderr, project.read('marina.ts')]).toEqual([
      false,
      expect.stringContaining('was not written by'),
      MARINA,
    ]);
  });
});

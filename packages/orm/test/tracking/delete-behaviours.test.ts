import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Column, DbContext, DeleteBehavior, type ModelBuilder, Navigation, Optional, type Ref } from 'keelson';
import { useDatabase } from '../support/database';

class Parent {
  @Column() id!: number;
  @Navigation(() => [Child]) children: Child[] = [];
}

class Child {
  @Column() id!: number;
  @Column() @Optional() parentId?: number;
  @Navigation(() => Parent) @Optional() parent?: Ref<Parent>;
}

const { options, rows, sent } = useDatabase(DbContext);
const table = readFileSync(join(__dirname, '../../../conformance/delete-behaviours.tsv'), 'utf8');
const cases = table
  .trim()
  .split(/\r?\n/)
  .slice(1)
  .map((line) => line.split('\t'));

test.each(cases)('%s, %s: %s -> %s', async (behaviour, relationship, action, outcome) => {
  class Family extends DbContext {
    parents = this.set(Parent);
    children = this.set(Child);

    protected override onModelCreating(model: ModelBuilder): void {
      const required = relationship === 'required';
      model.entity(Child).property('parentId').isRequired(required);
      const children = model.entity(Parent).hasMany('children').withOne('parent');
      children.isRequired(required).onDelete(DeleteBehavior[behaviour as DeleteBehavior]);
    }
  }
  await rows('drop table if exists children, parents');
  await new Family(options()).database.ensureCreated();
  await rows('with p as (insert into parents values (1)) insert into children (id, "parentId") values (1, 1)');
  const db = new Family(options());
  const parent = (await db.parents.find(1))!;
  if (action !== 'delete parent, child not loaded') await db.children.toArray();
  if (action!.startsWith('delete')) db.remove(parent);
  else parent.children.pop();
  sent();
  const error = await db.saveChanges().then(
    () => undefined,
    (failure) => failure,
  );
  const stored = await rows('select "parentId" from children');
  const refusal = sent().length === 0 ? 'refused before any SQL' : 'database refuses';
  const success =
    stored.length === 0 ? 'child deleted' : stored[0]![0] === null ? 'foreign key set to null' : 'nothing';
  expect(error ? refusal : success).toBe(outcome);
  if (error) expect([stored, error.message]).toEqual([[[1]], expect.stringContaining('Child.parentId')]);
});

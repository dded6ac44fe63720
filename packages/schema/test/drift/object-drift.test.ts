import { buildModel } from '@keelson/model';
import { createScript, findDrift, schemaOf } from '../../src';
import { useScratchDatabase } from '../support/scratch';

const scratch = useScratchDatabase();

class Task {}
class Open {}

const schema = schemaOf(
  buildModel({
    contextName: 'Work',
    sets: [{ name: 'tasks', class: Task }],
    onModelCreating(model) {
      model.hasDomain('title', 'varchar(20)', {
        required: true,
        defaultSql: `'new'`,
        checks: { filled: `value <> ''` },
      });
      model.hasFunction('touch', '() returns trigger as $$ begin return new; end $$ language plpgsql');
      model.hasFunction('twice', '(n int) returns int immutable return n * 2');
      model.hasFunction('twice', '(n text) returns text immutable return n || n');
      model.hasSqlObject({ type: 'type', name: 'pair', create: 'create type pair as (a int)', drop: 'drop type pair' });
      const task = model.entity(Task).toTable('tasks', 'work');
      task.property('id', 'integer').valueGeneratedNever();
      task.property('title', 'string').hasColumnType('title');
      task.property('state', 'string').hasMaxLength(10);
      task.hasKey('id');
      task.isPartitionedBy('range(id)').hasPartition('low', 'from (0) to (5 + 5)');
      task.useRowLevelSecurity({ force: true });
      task.hasPolicy('mine', { to: ['pg_monitor'], using: `tasks.state in ('a', 'b') and id between 1 and 9` });
      task.hasTrigger('touch', { on: 'after update or insert', when: 'new.id > 0', execute: 'touch()' });
      task.hasTrigger('copied', { on: 'after delete', execute: 'touch()' }).hasSqlObject({
        type: 'setting',
        name: 'state of trigger copied',
        create: 'alter table work.tasks enable always trigger copied',
        drop: 'alter table work.tasks enable trigger copied',
      });
      task.hasExpressionIndex('by_title', 'lower(title) desc', { where: `state = 'a'` });
      task.hasCommentOn('index work.by_title', 'For search.');
      const open = model
        .entity(Open)
        .hasNoKey()
        .toView('open', { definition: 'select * from work.tasks', with: 'security_barrier' });
      open.property('id', 'integer');
    },
  }),
);

const driftAfter = async (sql: string): Promise<string[]> => {
  await scratch.run(`${createScript(schema)}${sql}`);
  return findDrift(scratch.session, schema);
};

describe('drift of declared objects', () => {
  it('is none where Postgres only spells them otherwise, or has more of them', async () => {
    const more = `create policy extra on work.tasks using (true); create view extra as select 1;
      create trigger extra after delete on work.tasks for each row execute function touch()`;
    expect(await driftAfter(more)).toEqual([]);
  });

  it.each([
    ['drop policy mine on work.tasks', 'The policy mine on work.tasks is missing'],
    ['alter policy mine on work.tasks using (true)', 'The policy mine on work.tasks has another definition'],
    ['alter policy mine on work.tasks to public', 'The policy mine on work.tasks has another definition'],
    ['alter table work.tasks disable row level security', 'Row-level security is not enabled on "work"."tasks"'],
    ['alter table work.tasks no force row level security', 'Row-level security is not forced'],
    ['alter table work.tasks disable trigger touch', 'The trigger touch on work.tasks is disabled'],
    [
      'create or replace function twice(n int) returns int immutable return n * 3',
      'twice(n int) is missing from the database, or has another',
    ],
    ['drop function twice(text)', 'twice(n text) is missing'],
    [
      'create or replace view open with (security_barrier) as select * from work.tasks where id > 1',
      'The view open has another',
    ],
    ['alter view open reset (security_barrier)', 'The view open has another'],
    ['alter domain title drop constraint filled', 'The domain check filled on title is missing'],
    [`alter domain title set default 'old'`, 'The domain rule default on title has another'],
    ['alter table work.tasks enable replica trigger copied', 'state of trigger copied on work.tasks has another'],
    ['drop type pair', 'The type pair is missing'],
    ['drop table work.low', 'The partition work.low of work.tasks is missing'],
    [
      'drop table work.low; create table work.low partition of work.tasks default',
      'The partition work.low of work.tasks has another',
    ],
    [`comment on index work.by_title is 'Other.'`, 'The comment on index work.by_title has another'],
  ])('is found after %s', async (sql, expected) => {
    expect(await driftAfter(sql)).toEqual([expect.stringContaining(expected)]);
  });
});

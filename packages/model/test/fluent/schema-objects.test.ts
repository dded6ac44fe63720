import {
  Column,
  ExpressionIndex,
  type ModelBuilder,
  OnUpdate,
  Policy,
  RowLevelSecurity,
  Trigger,
} from '@keelson/model';
import { build, namesOf, problemsOf, typeOf } from '../support/build';

class Berth {
  @Column() id!: number;
}

@RowLevelSecurity()
@Policy('own', { using: 'false' })
@Trigger('touch', { on: 'before update', execute: 'touch()' })
@ExpressionIndex('by_name', 'lower(name)')
class Boat {
  @Column() id!: number;
  @Column() name!: string;
  @Column() berthId!: number;
  @OnUpdate('cascade') @Column() berth?: Berth;
}

const sets = { boats: Boat, berths: Berth };

describe('an object that is given as SQL', () => {
  const model = build(sets, (m) => m.entity(Boat).hasPolicy('own', { using: 'true -- for now', to: ['a "b"'] }));

  it('comes from a decorator, unless a fluent call of its name overrides that', () => {
    expect(model.sqlObjects.map(({ create }) => create).sort()).toEqual([
      'alter table "boats" enable row level security',
      'create index "by_name" on "boats" (lower(name))',
      'create policy "own" on "boats" to "a ""b""" using (true)',
      'create trigger "touch" before update on "boats" for each row execute function touch()',
    ]);
    expect(typeOf(model, 'Boat').foreignKeys[0]?.onUpdate).toBe('cascade');
  });

  it('says where it came from', () => {
    expect(model.explain('Boat')).toMatch(
      /policy own .*"using":"true.* fluent .*schema-objects.test.ts:\d+\n.*"using":"false".* annotation .* overridden/,
    );
  });

  it.each<[string, (model: ModelBuilder) => unknown]>([
    ["has no option 'usign'. Did you mean 'using'?", (m) => m.entity(Boat).hasPolicy('p', { usign: 'false' } as never)],
    ['needs some text for `execute`', (m) => m.entity(Boat).hasTrigger('t', { on: 'after insert' } as never)],
    [
      'needs a definition that starts at its arguments',
      (m) => m.hasFunction('f', 'create function f() returns int return 1'),
    ],
    ['has the name of another index', (m) => m.entity(Berth).hasExpressionIndex('by_name', 'abs(id)')],
    ['is on a table that is not partitioned', (m) => m.entity(Boat).hasPartition('p', 'default')],
    ['cannot keep (id) unique', (m) => m.entity(Boat).isPartitionedBy('list (name)')],
    [
      'cannot give the row version Boat.version back',
      (m) => m.entity(Boat).isPartitionedBy('range (id)').property('version', Number).isRowVersion(),
    ],
    ['is on a view', (m) => m.entity(Berth).toView('v').hasPolicy('p', {})],
    [
      "has 'explode' for onUpdate",
      (m) =>
        m
          .entity(Boat)
          .hasOne((b) => b.berth)
          .withMany()
          .onUpdate('explode' as never),
    ],
    [
      'is serial',
      (m) =>
        m
          .entity(Boat)
          .property((b) => b.name)
          .useSerialColumn(),
    ],
    [
      'is no identity',
      (m) =>
        m
          .entity(Boat)
          .property((b) => b.berthId)
          .hasIdentityOptions({ start: 5 }),
    ],
  ])('is refused when it %s', (problem, configure) => {
    expect(problemsOf(sets, configure)).toEqual([expect.stringContaining(problem)]);
  });
});

it('names keys and indexes as Postgres does, cutting the longer part of a long name', () => {
  const namesWith = (table: string): string[] => {
    const model = build(
      sets,
      (m) =>
        m
          .entity(Boat)
          .toTable(table)
          .hasUniqueConstraint((b) => b.name),
      (conventions) => conventions.useNaming('snake_case', { constraints: 'postgres' }),
    );
    const { keys, foreignKeys, indexes } = typeOf(model, 'Boat');
    return namesOf([...keys, ...foreignKeys, ...indexes]).sort();
  };
  expect(namesWith('boats')).toEqual(['boats_berth_id_fkey', 'boats_berth_id_idx', 'boats_name_key', 'boats_pkey']);
  expect(namesWith('b'.repeat(60))).toContain(`${'b'.repeat(49)}_berth_id_fkey`);
});

import { createScript } from '@keelson/schema';
import { testNeeding } from '../../../testing/test/support/server-features';
import { diffModels, EMPTY_MODEL, hasChanges, recordMigrations } from '../../src';
import { formatSnapshot, parseSnapshot } from '../../src/snapshot/snapshot';
import { change, migration, replay, useDatabase } from '../support/database';
import { Boat, type Configure, harbour, Listed, listed, roundTrip } from '../support/harbour';

const scratch = useDatabase();
const ROWS = `insert into boats (id, name, length) values (1, 'Tern', 9);`;

const guarded: Configure = (boat, model) => {
  model.hasFunction('touch', `() returns trigger language plpgsql as $$ begin return new; end $$`);
  model.hasFunction('longest', '() returns integer stable return (select max(length) from boats)');
  boat.hasTrigger('touch', { on: 'before update of length', when: 'new.length > 0', execute: 'touch()' });
  boat.useRowLevelSecurity({ force: true }).hasPolicy('short', { using: `length < 100 and name in ('a', 'Tern')` });
  boat.hasExpressionIndex('boats_name', 'lower(name)', { unique: true, where: 'length > 0' });
  boat.hasExclusionConstraint('one_length', 'length with =', { method: 'btree' });
  boat.hasCommentOn('policy short on boats', "It's short.");
  listed('select name, length, longest() from boats')(boat, model);
  model.entity(Listed).hasComment('All boats.');
};
const longer: Configure = (boat) => boat.property('length', 'integer').hasColumnType('smallint');
const twice =
  (definition: string): Configure =>
  (_, model) =>
    model.hasFunction('twice', definition);

describe('declared objects', () => {
  it('come and go with the first migration, and with a later one', async () => {
    await roundTrip(scratch, [EMPTY_MODEL, harbour(guarded)]);
    await scratch.clear();
    await roundTrip(scratch, [harbour(), harbour(guarded)], { rows: ROWS });
  });

  it('give no change once they are in a snapshot, however their SQL is spaced', () => {
    const stored = parseSnapshot(formatSnapshot({ ...harbour(guarded), parents: [] }), 'test');
    expect(hasChanges(diffModels(stored, harbour(guarded)))).toBe(false);
    expect(
      diffModels(harbour(listed('select name from boats')), harbour(listed('SELECT name\nFROM boats;'))).up,
    ).toEqual([]);
  });

  it('are made anew around a change to a column under them', async () => {
    await roundTrip(scratch, [harbour(guarded), harbour(guarded, longer)], {
      rows: ROWS,
      between: async () => expect(await scratch.query('select * from listed')).toEqual(['Tern|9|9']),
    });
  });

  it('stay where the change is to another column', () => {
    const view = listed('select name, count(*) from boats group by name');
    expect(diffModels(harbour(view), harbour(view, longer)).up.map(({ kind }) => kind)).toEqual(['alterColumnType']);
  });

  it('follow a new column where a view selects all', async () => {
    const view = listed('select * from boats');
    await roundTrip(scratch, [harbour(view), harbour(view, (boat) => boat.property('rig', 'string'))]);
  });

  it('follow their table to another name and schema', async () => {
    const secured: Configure = (boat) => boat.useRowLevelSecurity().hasPolicy('all', { using: 'true' });
    const from = harbour(secured, listed('select name from boats'));
    await roundTrip(scratch, [
      from,
      harbour(secured, listed('select name from sea.ships'), (boat) => boat.toTable('ships', 'sea')),
    ]);
  });

  it('are made anew with an enum, and may use its new label at once', async () => {
    const rig =
      (labels: string[], chosen: string): Configure =>
      (boat, model) => {
        model.hasPostgresEnum('rig', labels);
        boat.property('rig', 'string').hasColumnType('rig');
        listed(`select name from boats where rig = '${chosen}'`)(boat, model);
      };
    await roundTrip(scratch, [harbour(rig(['sloop'], 'sloop')), harbour(rig(['sloop', 'ketch'], 'ketch'))]);
  });

  it('keep the grants, comments and indexes that were added to them by hand', async () => {
    const both: Configure[] = [
      guarded,
      listed('select name, length from boats', true),
      (_, m) => m.entity(Listed).property('name', 'string'),
    ];
    const rows = `grant select (name) on listed to pg_monitor; grant select on listed to pg_signal_backend;
      revoke execute on function longest from public; grant execute on function longest to pg_monitor;
      create index by_hand on listed (name); comment on column listed.length is 'By hand.'`;
    await change(scratch, harbour(...both), rows, harbour(...both, longer));
    expect(
      await scratch.query(`select has_column_privilege('pg_monitor', 'listed', 'name', 'select'), has_table_privilege('pg_monitor', 'listed', 'select'),
        has_table_privilege('pg_signal_backend', 'listed', 'select'), has_function_privilege('pg_monitor', 'longest()', 'execute'),
        has_function_privilege('pg_signal_backend', 'longest()', 'execute'), 'by_hand'::regclass, col_description('listed'::regclass, 2)`),
    ).toEqual(['t|f|t|t|f|by_hand|By hand.']);
  });

  it('keep the state and comment that a trigger, policy or index was given by hand', async () => {
    const own: Configure = (boat) => boat.hasPolicy('long', { using: 'length > 1' });
    const rows = `alter table boats enable always trigger touch; comment on trigger touch on boats is 't';
      comment on policy long on boats is 'p'; comment on index boats_name is 'i'`;
    await change(scratch, harbour(guarded, own), rows, harbour(guarded, own, longer));
    expect(
      await scratch.query(`select tgenabled, obj_description(t.oid), obj_description(p.oid), obj_description('boats_name'::regclass)
        from pg_trigger t, pg_policy p where tgname = 'touch' and polname = 'long'`),
    ).toEqual(['A|t|p|i']);
  });

  it('keep their grants and comment when a view is materialized, and on the way back', async () => {
    const [from, to] = [harbour(listed('select name from boats')), harbour(listed('select name from boats', true))];
    const state = `select has_table_privilege('pg_monitor', 'listed', 'select'), obj_description('listed'::regclass)`;
    const diff = await change(scratch, from, `grant select on listed to pg_monitor; comment on view listed is 'v'`, to);
    expect(await scratch.query(state)).toEqual(['t|v']);
    await diff.revert();
    expect(await scratch.query(state)).toEqual(['t|v']);
  });

  it('refuse to lose a hand-made index that does not fit the new view', async () => {
    const [from, to] = [
      harbour(listed('select name, length from boats', true)),
      harbour(listed('select name from boats', true)),
    ];
    await expect(change(scratch, from, 'create index by_hand on listed (length)', to)).rejects.toThrow(
      /added by hand.*by_hand/s,
    );
  });

  it('may not be missing while a step runs outside the transaction', () => {
    const { up } = diffModels(harbour(guarded), harbour(guarded, longer));
    const split = up.toSpliced(
      up.findIndex(({ kind }) => kind === 'alterColumnType'),
      0,
      { kind: 'dropIndex', name: 'other', concurrently: true },
    );
    expect(() => recordMigrations([migration('1_Split', replay(split))])[0]?.steps('up')).toThrow(
      'other connections would find it missing',
    );
  });

  it('report the loss of a table that is given as SQL', () => {
    const log: Configure = (_, m) =>
      m.hasSqlObject({ type: 'table', name: 'log', create: 'create table log ()', drop: 'drop table log' });
    expect(diffModels(harbour(log), harbour()).losses).toEqual([expect.stringContaining('table log is dropped')]);
  });
});

describe('a function', () => {
  const users: Configure = (boat) => {
    boat.property('length', 'integer').hasDefaultValueSql('twice(2)');
    boat.hasCheckConstraint('positive', 'twice(length) > 0').hasExpressionIndex('doubled', 'twice(length)');
  };
  const before = twice('(n integer) returns integer immutable return n * 2');

  it('is replaced in place, and the indexes over it are built again', async () => {
    const { up } = await roundTrip(
      scratch,
      [harbour(users, before), harbour(users, twice('(n integer) returns integer immutable return n * 3'))],
      {
        rows: ROWS,
        between: () =>
          scratch.session.transaction(async () => {
            await scratch.query('set local enable_seqscan = off');
            expect(await scratch.query('select name from boats where twice(length) = 27')).toEqual(['Tern']);
          }),
      },
    );
    expect(up.map(({ kind }) => kind)).toEqual([
      'dropConstraint',
      'dropObject',
      'alterObject',
      'addCheck',
      'createObject',
    ]);
  });

  it('cannot change so that stored rows break a check that calls it', async () => {
    const to = harbour(users, twice('(n integer) returns integer immutable return -n'));
    await expect(change(scratch, harbour(users, before), ROWS, to)).rejects.toThrow('positive');
  });

  it.each(['(n integer) returns bigint immutable return n * 2', '(n bigint) returns bigint immutable return n * 2'])(
    'becomes %s under the defaults and checks that call it',
    (definition) =>
      roundTrip(scratch, [harbour(users, before), harbour(users, twice(definition))], { rows: ROWS }).then(
        () => undefined,
      ),
  );

  it('with other arguments is warned of, since it does not keep its grants', () => {
    const { warnings } = diffModels(harbour(before), harbour(twice('(n bigint) returns bigint return n')));
    expect(warnings).toEqual([expect.stringContaining('starts with the default rights')]);
  });

  it('and a table may depend on each other', async () => {
    const circular: Configure = (boat, model) => {
      model.hasFunction('next_id', '() returns integer return (select coalesce(max(id), 0) + 1 from boats)');
      model.hasFunction('fits', '(boat boats) returns boolean return boat.length < 100');
      boat.property('length', 'integer').hasDefaultValueSql('next_id()');
      boat.hasCheckConstraint('fitting', 'fits(boats.*)').hasData({ id: 1, name: 'Tern' });
    };
    await roundTrip(scratch, [EMPTY_MODEL, harbour(circular)]);
  });

  it('behind a computed column is warned of when it changes, and cannot be made anew', () => {
    const computed: Configure = (boat) => boat.property('both', 'integer').hasComputedColumnSql('twice(length)');
    const to = (definition: string) => diffModels(harbour(computed, before), harbour(computed, twice(definition)));
    expect(to('(n integer) returns integer immutable return n * 3').warnings).toEqual([
      expect.stringContaining('keep their old values'),
    ]);
    expect(() => to('(n integer) returns bigint immutable return n')).toThrow('Give the new definition a new name');
  });
});

describe('a domain', () => {
  const feet =
    (name: string, type: string, check: string): Configure =>
    (boat, model) => {
      model.hasDomain(name, type, { defaultSql: '1', checks: { sane: check } });
      boat.property('length', 'integer').hasColumnType(name);
    };
  const first = harbour(feet('feet', 'integer', 'value > 0'));

  it('takes a column in, changes its rules in place, and hands it to another', async () => {
    for (const to of [
      harbour(),
      harbour(feet('feet', 'integer', 'value > 1')),
      harbour(feet('metres', 'bigint', 'value > 0')),
    ]) {
      await roundTrip(scratch, [first, to], { rows: ROWS });
      await scratch.clear();
    }
  });

  it('keeps its base type while a column holds it', () => {
    expect(() => diffModels(first, harbour(feet('feet', 'bigint', 'value > 0')))).toThrow(
      'a column of boats is made of it',
    );
  });
});

describe('options of columns and constraints', () => {
  const tender = (boat: Parameters<Configure>[0]) => boat.hasOne(Boat).withMany().hasForeignKey('length');

  it.each<[string, Configure, Configure]>([
    ['on update and deferrable', tender, (boat) => tender(boat).onUpdate('cascade').isDeferrable('deferred')],
    ['a unique constraint', () => {}, (boat) => boat.hasUniqueConstraint('name')],
    [
      'its deferral',
      (boat) => boat.hasUniqueConstraint('name'),
      (boat) => boat.hasUniqueConstraint('name').isDeferrable(),
    ],
    ['a serial column', () => {}, (boat) => boat.property('id', 'integer').valueGeneratedOnAdd().useSerialColumn()],
    [
      'a named sequence',
      () => {},
      (boat) => boat.property('id', 'integer').valueGeneratedOnAdd().useSerialColumn('numbers'),
    ],
    [
      'the schema of an extension',
      (_, model) => model.hasPostgresExtension('citext', 'public'),
      (_, model) => model.hasPostgresExtension('citext', 'tools'),
    ],
  ])('%s comes and goes', async (_, from, to) => {
    await roundTrip(scratch, [harbour(from), harbour(to)]);
  });

  testNeeding(15)('nulls not distinct comes and goes while its column is renamed', async () => {
    const to = harbour((boat) => {
      boat.hasUniqueConstraint('name').areNullsDistinct(false);
      boat.property('name', 'string').hasColumnName('title');
    });
    await roundTrip(scratch, [harbour((boat) => boat.hasUniqueConstraint('name')), to]);
  });

  it('of an identity leave its position alone', async () => {
    const numbered =
      (increment: number): Configure =>
      (boat) =>
        boat.property('id', 'integer').valueGeneratedOnAdd().hasIdentityOptions({ start: 100, increment });
    const insert = 'insert into boats default values returning id';
    await roundTrip(scratch, [harbour(numbered(1)), harbour(numbered(5))], {
      rows: `${insert};`,
      between: async () => expect(await scratch.query(insert)).toEqual(['105']),
    });
  });

  it('that are unused add nothing to the schema', () => {
    expect(Object.keys(harbour().schema)).toEqual(['extensions', 'enums', 'sequences', 'tables']);
    expect(createScript(harbour().schema)).not.toContain('check_function_bodies');
  });
});

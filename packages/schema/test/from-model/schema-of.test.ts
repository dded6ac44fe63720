import { buildModel, type EntityClass, type Model, type ModelBuilder, ModelError } from '@keelson/model';
import { Column, type Decimal, type Double, Navigation, Optional, type Ref } from 'keelson/model';
import { createScript, excludedTablesOf, findDrift, readCatalogue, schemaOf } from '../../src';
import { useScratchDatabase } from '../support/scratch';

const db = useScratchDatabase();

function modelOf(sets: Record<string, EntityClass>, configure: (model: ModelBuilder) => unknown = () => {}): Model {
  return buildModel({
    contextName: 'Marina',
    sets: Object.entries(sets).map(([name, entityClass]) => ({ name, class: entityClass })),
    configureConventions: () => {},
    onModelCreating: (model) => void configure(model),
  });
}

function origins(model: Model): Record<string, string[]> {
  return Object.fromEntries(schemaOf(model).tables.map((table) => [table.entity, table.columns.map((c) => c.member)]));
}

class Vessel {
  @Column() id!: number;
  @Column() name!: string;
}
class Yacht extends Vessel {
  @Column() size!: number;
}
class Trawler extends Vessel {
  @Column() size!: number;
}
const vessels = { vessels: Vessel, yachts: Yacht, trawlers: Trawler };

describe('a hierarchy', () => {
  it('gives the same schema whatever the order of its sets', () => {
    const reversed = Object.fromEntries(Object.entries(vessels).reverse());
    expect(JSON.stringify(schemaOf(modelOf(reversed)))).toBe(JSON.stringify(schemaOf(modelOf(vessels))));
  });

  it('in one table tells the members of siblings apart', () => {
    expect(origins(modelOf(vessels))).toEqual({
      Vessel: ['id', 'name', 'discriminator', 'Trawler.size', 'Yacht.size'],
    });
  });

  it('in one table has a shared column once', () => {
    const model = modelOf(vessels, (builder) => {
      for (const each of [Yacht, Trawler]) builder.entity(each).property('size').hasColumnName('size');
    });
    expect(schemaOf(model).tables[0]!.columns.filter(({ name }) => /size/.test(name))).toHaveLength(1);
  });

  it('with a table per type makes keys in the root, and spreads a seed row over the tables', async () => {
    const model = modelOf(vessels, (builder) => {
      builder.entity(Vessel).useTptMappingStrategy();
      builder.entity(Yacht).hasData({ id: 4, name: 'Tern', size: 9 });
    });
    const identities = schemaOf(model).tables.map((table) => [table.name, table.columns[0]!.identity]);
    expect(Object.fromEntries(identities)).toEqual({ vessels: 'byDefault', yachts: undefined, trawlers: undefined });
    await db.run(createScript(schemaOf(model)));
    expect(await db.rows('select name, size from vessels join yachts using (id)')).toEqual([['Tern', '9']]);
    await db.run('delete from vessels');
    expect(await db.rows('select id from yachts')).toEqual([]);
  });

  it('with a table per concrete type goes on after the seeded keys of all its tables', async () => {
    const model = modelOf(vessels, (builder) => {
      builder.entity(Vessel).useTpcMappingStrategy();
      builder.entity(Yacht).hasData({ id: 4, name: 'Tern', size: 9 });
    });
    await db.run(createScript(schemaOf(model)));
    expect(await db.rows(`insert into trawlers (name, size) values ('Auk', 1) returning id`)).toEqual([['5']]);
  });
});

describe('origins', () => {
  class Address {
    @Column() town!: string;
  }
  class Club {
    @Column() id!: number;
    @Navigation(() => Address) office!: Address;
    @Navigation(() => Address) store!: Address;
    @Navigation(() => [Sailor]) members: Ref<Sailor>[] = [];
  }
  class Sailor {
    @Column() id!: number;
    @Navigation(() => [Club]) clubs: Club[] = [];
  }
  const named = (prefix: string) =>
    modelOf({ [`${prefix}clubs`]: Club, sailors: Sailor }, (builder) => {
      const club = builder.entity(Club);
      club
        .ownsOne((c) => c.office)
        .property('town')
        .hasColumnName(`${prefix}town`);
      club.ownsOne((c) => c.store).toTable(`${prefix}stores`);
      club
        .hasMany('members')
        .withMany('clubs')
        .usingEntity((join) => join.toTable(`${prefix}links`));
    });

  it('name what stands behind owned values and hidden joins, whatever the tables and columns are called', () => {
    expect(origins(named('a'))).toEqual({
      Club: ['id', 'office.town'],
      'Club.store': ['clubId', 'town'],
      'Club.members+Sailor.clubs': ['Club.id', 'Sailor.id'],
      Sailor: ['id'],
    });
    expect(origins(named('z'))).toEqual(origins(named('a')));
  });

  it('differ for two classes of one name', () => {
    const make = () => {
      class Boat {
        @Column() id!: number;
      }
      return Boat;
    };
    expect(Object.keys(origins(modelOf({ a: make(), b: make() })))).toHaveLength(2);
  });
});

describe('schemaOf', () => {
  class Reading {
    @Column() id!: number;
    @Column() version!: number;
    @Column({ type: 'numeric' }) @Optional() price?: Decimal;
    @Column({ type: 'double precision' }) @Optional() ratio?: Double;
    @Column({ type: 'text[]' }) @Optional() tags?: string[];
    @Column({ type: 'jsonb' }) @Optional() extra?: object;
    @Column() @Optional() takenAt?: Date;
    @Column() @Optional() big?: bigint;
    @Column() @Optional() note?: string;
  }

  it('leaves out system columns, views and excluded tables', () => {
    const model = modelOf({ readings: Reading, ...vessels }, (builder) => {
      builder.entity(Reading).property('version').isRowVersion();
      builder.entity(Vessel).excludeFromMigrations();
    });
    expect(schemaOf(model).tables.map((table) => table.name)).toEqual(['readings']);
    expect(origins(model).Reading).not.toContain('version');
    expect(excludedTablesOf(model)).toEqual([{ name: 'vessels' }]);
    expect(schemaOf(modelOf({ readings: Reading }, (builder) => builder.entity(Reading).toView('v'))).tables).toEqual(
      [],
    );
  });

  it.each([
    ['version', -3, "'-3'::integer"],
    ['price', '5', '5.0'],
    ['price', '12345678901234567890.1234567890', '12345678901234567890.123456789'],
    ['ratio', 2, '2.0'],
    ['ratio', 0.1, '0.10000000000000001'],
    ['ratio', Number.NEGATIVE_INFINITY, "'-Infinity'::double precision"],
    ['tags', [], 'ARRAY[]::text[]'],
    ['tags', ['NULL', "a,'b"], "ARRAY['NULL'::text, 'a,''b'::text]"],
    ['extra', { a: ['\\'] }, `'{"a": ["\\\\"]}'::jsonb`],
    ['big', 9007199254740993n, "'9007199254740993'::bigint"],
    ['note', '12', "'12'::text"],
    ['note', '', "''::text"],
  ])('gives %s the default %p in the form that Npgsql does', async (member, value, printed) => {
    const schema = schemaOf(
      modelOf({ readings: Reading }, (builder) =>
        builder
          .entity(Reading)
          .property(member as 'id')
          .hasDefaultValue(value as never),
      ),
    );
    await db.run(createScript(schema));
    const { columns } = (await readCatalogue(db.session)).schema.tables[0]!;
    expect(columns.find(({ name }) => name === member)!.defaultSql).toBe(printed);
    expect(await findDrift(db.session, schema)).toEqual([]);
  });

  it.each([
    ['default', (builder: ModelBuilder) => builder.entity(Reading).property('version').hasDefaultValue(19.99)],
    ['seed', (builder: ModelBuilder) => builder.entity(Reading).hasData({ id: 1, version: 2 ** 31 })],
  ])('refuses a %s value that its column cannot hold, and names the member', (_, configure) => {
    const flatten = () => schemaOf(modelOf({ readings: Reading }, configure));
    expect(flatten).toThrow(ModelError);
    expect(flatten).toThrow('Reading.version');
  });
});

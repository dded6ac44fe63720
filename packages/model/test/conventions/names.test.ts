import { Column, Index, Navigation, Table } from '@keelson/model';
import { build, columnsOf, namesOf, problemsOf, propertyOf, typeOf } from '../support/build';

class Port {
  id = 0;
}
@Index('name')
class Vessel {
  id = 0;
  name = '';
  @Navigation(() => Port) port!: Port;
}
class Yacht extends Vessel {
  size = 0;
}
class Barge extends Vessel {
  size = '';
}
const sets = { vessels: Vessel, yachts: Yacht, barges: Barge };

test('of two siblings with a member of one name, the later gets its class as a prefix', () => {
  const model = build(sets);
  expect(['Barge.size', 'Yacht.size'].map((name) => propertyOf(model, name).columnName)).toEqual([
    'size',
    'Yacht_size',
  ]);
});

test('table-per-concrete-type repeats constraints in each table, and feeds the key from one sequence', () => {
  const model = build(sets, (m) => m.hasDefaultSchema('sea').entity(Vessel).useTpcMappingStrategy());
  expect(namesOf(typeOf(model, 'Yacht').foreignKeys)).toEqual([
    'FK_vessels_Port_portId',
    'FK_barges_Port_portId',
    'FK_yachts_Port_portId',
  ]);
  expect(propertyOf(model, 'Vessel.id')).toMatchObject({
    identity: undefined,
    defaultValueSql: `nextval('"sea"."VesselSequence"')`,
  });
});

test('a derived class with a table of its own makes the hierarchy table-per-type', () => {
  @Table('tugs')
  class Tug extends Vessel {}
  const { rowParts } = typeOf(build({ vessels: Vessel, others: Tug }), 'Tug');
  expect(rowParts.map(({ table, linkName }) => [table.name, linkName])).toEqual([
    ['vessels', undefined],
    ['tugs', 'FK_tugs_vessels_id'],
  ]);
});

test('hasBaseType(null) takes a class out of its hierarchy', () => {
  const model = build({ vessels: Vessel, yachts: Yacht }, (m) => m.entity(Yacht).hasBaseType(null));
  expect(columnsOf(model, 'Yacht')).toEqual([
    'id integer not null',
    'name text not null',
    'size integer not null',
    'portId integer not null',
  ]);
});

test('made-up names are cut at 63 bytes between characters, and given ones are refused', () => {
  const model = build({ ['é'.repeat(31)]: Port });
  expect(namesOf(typeOf(model, 'Port').keys)).toEqual([`PK_${'é'.repeat(29)}~`]);
  expect(problemsOf({ ports: Port }, (m) => m.entity(Port).toTable('é'.repeat(32)))).toEqual([
    expect.stringContaining('63 bytes'),
  ]);
});

test('a naming function spells every name but those that were given', () => {
  class Boat {
    id = 0;
    @Column('kept') name = '';
  }
  const model = build({ boats: Boat }, undefined, (c) =>
    c.useNaming((name, kind) => (kind === 'table' ? `t_${name}` : name.toUpperCase())),
  );
  expect(columnsOf(model, 'Boat')).toEqual(['ID integer not null', 'kept text not null']);
  expect(namesOf(typeOf(model, 'Boat').keys)).toEqual(['PK_T_BOATS']);
});

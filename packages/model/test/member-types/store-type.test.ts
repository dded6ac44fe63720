import { parseStoreType } from '../../src';

test.each([
  ['CHARACTER VARYING (20)', { name: 'varchar', base: 'varchar', length: 20, kind: 'string', isArray: false }],
  ['character', { name: 'bpchar', castType: 'bpchar', length: 1, modifiers: [] }],
  ['bpchar', { length: undefined }],
  ['numeric(10, -2)[]', { name: 'numeric', modifiers: [10, -2], element: 'numeric(10, -2)', isArray: true }],
  ['integer array', { name: 'int4', element: 'integer', isArray: true }],
  ['timestamp(3) with time zone', { name: 'timestamptz', modifiers: [3], family: 'moment' }],
  ['float(24)', { name: 'float4', base: 'real' }],
  ['bigserial', { name: 'int8', castType: 'int8' }],
  ['bit(8)', { castType: 'varbit' }],
  ['geometry(Point, 4326)', { name: 'geometry', modifiers: [], kind: undefined }],
  ['"Crew"."Rank (old)"[]', { name: '"Crew"."Rank (old)"', isArray: true, family: 'other' }],
])('the column type %s is taken apart', (sql, parts) => {
  expect(parseStoreType(sql)).toMatchObject(parts);
});

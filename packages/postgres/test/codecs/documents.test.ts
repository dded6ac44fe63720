import type { JsonMember, JsonShape, ValueKind } from '@keelson/model';
import { codecFor, instantiate, scalarCodec, ValueError } from '@keelson/postgres';
import { useDatabase } from '../support/database';
import { load, property, roundTrip, store } from '../support/properties';

const database = useDatabase();

class Stop {
  #visits = 1;
  constructor(readonly port: string) {}
  get visits(): number {
    return this.#visits;
  }
}

class Log {
  id?: bigint;
  price?: string;
  at?: Date;
  photo?: Uint8Array;
  done?: boolean;
  extra?: unknown;
  rating = 3;
  stops: Stop[] = [];
}

function member(name: string, kind: ValueKind, more: Partial<JsonMember> = {}): JsonMember {
  return {
    name,
    jsonName: name[0]!.toUpperCase() + name.slice(1),
    displayName: `Boat.log.${name}`,
    access: { read: name, write: name, materialize: name },
    valueType: { kind, isArray: false },
    ...more,
  } as JsonMember;
}

const stops: JsonShape = {
  construction: { class: Stop, parameters: ['port'] },
  isCollection: true,
  members: [member('port', 'string')],
};
const log = property('json', 'jsonb', {
  json: {
    construction: { class: Log, parameters: [] },
    isCollection: false,
    members: [
      member('id', 'bigint'),
      member('price', 'decimal'),
      member('at', 'timestamp'),
      member('photo', 'bytes'),
      member('done', 'boolean'),
      member('extra', 'json'),
      member('rating', 'integer', { isRequired: true }),
      member('stops', 'json', { json: stops }),
    ],
  },
});

const full = Object.assign(new Log(), {
  id: 9007199254740993n,
  price: '12345678901234567890.10',
  at: new Date('2026-03-14T10:00:00.500Z'),
  photo: Uint8Array.of(251, 255),
  done: false,
  extra: { n: [1.5, '2'], 3: null },
  stops: [new Stop('Oban "1"')],
});

test('an owned value is stored as EF Core stores it', async () => {
  expect(await store(database.open(), log, full)).toBe(
    '{"At": "2026-03-14T10:00:00.5Z", "Id": 9007199254740993, "Done": false, "Extra": {"3": null, "n": [1.5, "2"]}, ' +
      '"Photo": "+/8=", "Price": 12345678901234567890.10, "Stops": [{"Port": "Oban \\"1\\""}], "Rating": 3}',
  );
});

test('it comes back exactly, as instances whose constructors have run', async () => {
  const back = (await roundTrip(database.open(), log, full)) as Log;
  expect(back).toStrictEqual(full);
  expect(back.stops[0]!.visits).toBe(1);
});

test.each([
  ['2026-03-14T10:00:00', '2026-03-14T10:00:00.000Z'],
  ['2026-03-14T10:00:00.1234567Z', '2026-03-14T10:00:00.123Z'],
  ['2026-03-14T10:00:00+05:30', '2026-03-14T04:30:00.000Z'],
])(".NET's time %s is read as %s", async (stored, instant) => {
  expect(await load(database.open(), log, `{"At": "${stored}"}`)).toMatchObject({ at: new Date(instant) });
});

test.each(['2026-03-10T00:00:00.000Z', '-000043-03-15T10:00:10.010Z', '+012345-01-01T00:00:00.000Z'])(
  'the time %s survives',
  async (time) => {
    expect(await roundTrip(database.open(), log, { at: new Date(time) })).toMatchObject({ at: new Date(time) });
  },
);

test.each([
  ['+007.50', '7.50'],
  ['-.5', '-0.5'],
  ['5.', '5'],
  ['0', '0'],
])('the decimal %s is written as the JSON number %s', async (price, stored) => {
  expect(await roundTrip(database.open(), log, { price })).toMatchObject({ price: stored });
});

test('members that a document lacks are empty or keep their initial value, and other keys do no harm', async () => {
  const back = await load(database.open(), log, '{"Stops": null, "__proto__": {"Done": true}, "constructor": 1}');
  expect(back).toStrictEqual(new Log());
});

test.each([
  '{"Rating": 1.5}',
  '{"Rating": true}',
  '{"At": 5}',
  '{"Stops": {}}',
  '{"Stops": [{"Port": 1}]}',
  '{"Photo": "?"}',
])('the misshapen document %s is refused by member', async (document) => {
  await expect(load(database.open(), log, document)).rejects.toThrow(/^Boat\.log\.\w+ cannot be read/);
});

test('values that JSON cannot hold are refused by member', () => {
  expect(() => codecFor(log).encode({ price: 'NaN' })).toThrow(/Boat\.log\.price is stored in JSON/);
  expect(() => codecFor(log).encode({ stops: [{ port: 1 }] })).toThrow(/Boat\.log\.port takes a string/);
});

test('an array of scalars in a jsonb column is a JSON array', async () => {
  const ids = property('bigint', 'jsonb', { valueType: { kind: 'bigint', isArray: true } });
  expect(await store(database.open(), ids, [2n ** 60n, null])).toBe('[1152921504606846976, null]');
  expect(await roundTrip(database.open(), ids, [2n ** 60n, null])).toEqual([2n ** 60n, null]);
});

test('a constructor with unknown parameters is tried without any, and its failure has a remedy', () => {
  class Strict {
    readonly name: string;
    constructor(name: string) {
      this.name = name.trim();
    }
  }
  const make = (parameters?: string[]) => instantiate({ class: Strict, parameters }, () => ' Tern ');
  expect(make(['name'])).toEqual({ name: 'Tern' });
  expect(make).toThrow(ValueError);
  expect(make).toThrow(/constructor of Strict.*keelson reflect/);
  expect(instantiate({ class: Stop, parameters: undefined }, () => 'unused')).toMatchObject({ visits: 1 });
});

test('a built-in object that only looks plain is refused in JSON', () => {
  expect(() => scalarCodec('json', 'Doc.body').encode({ tools: Math })).toThrow(/would not come back unchanged/);
});

import { Entity, type EntityClass, Key, type ModelBuilder, Navigation, Owned } from '@keelson/model';
import { build, columnsOf, problemsOf, reflected } from '../support/build';

/** One model whose schema takes every kind of name from a class, under the running names that a bundler gave. */
function shop(running: readonly string[], isNamed: boolean) {
  class Label {
    @Key() id!: number;
  }
  @Owned()
  class Note {
    text = '';
  }
  class Payment {
    paymentId = 1;
    @Navigation(() => [Label]) labels: Label[] = [];
    @Navigation(() => [Note]) notes: Note[] = [];
  }
  class Refund extends Payment {}
  const classes: EntityClass[] = [Label, Note, Payment, Refund];
  for (const [index, each] of classes.entries()) {
    if (isNamed) Entity(each.name)(each);
    Object.defineProperty(each, 'name', { value: running[index] ?? each.name });
  }
  const configure = (m: ModelBuilder) => m.entity(Payment).hasMany(Label, 'labels').withMany();
  return { classes, sets: { payments: Payment, refunds: Refund }, configure };
}

function schemaOf({ sets, configure }: ReturnType<typeof shop>, more?: (m: ModelBuilder) => unknown) {
  const model = build(sets, (m) => [configure(m), more?.(m)]);
  return model.entityTypes.map((type) => [type.table?.name, type.discriminatorValue, columnsOf(model, type.name)]);
}

let emitted: jest.SpyInstance;
beforeEach(() => {
  emitted = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
});
afterEach(() => emitted.mockRestore());

test('@Entity and hasName keep the schema of renamed classes, and nothing is warned of', () => {
  const expected = schemaOf(shop([], false));
  expect(schemaOf(shop(['t', 'e', 'n', 'r'], true))).toEqual(expected);
  const renamed = shop(['t', 'Note', 'n', 'r'], false);
  const names = ['Label', undefined, 'Payment', 'Refund'];
  const nameAll = (m: ModelBuilder) => names.map((name, i) => name && m.entity(renamed.classes[i]!).hasName(name));
  expect(schemaOf(renamed, nameAll)).toEqual(expected);
  expect(emitted).not.toHaveBeenCalled();
});

test.each(['e', 'Ae', '_Refund', 'Refund$1', 'refund_Refund', ''])('the running name %p is warned of', (name) => {
  const { sets, configure } = shop(['Label', 'Note', 'Payment', name], false);
  const { warnings } = build(sets, configure);
  const message = expect.stringMatching(/decides the discriminator.*@Entity/);
  expect(emitted.mock.calls).toEqual([[message, expect.objectContaining({ code: 'KEELSON_CLASS_NAME' })]]);
  expect(warnings).toEqual([{ code: 'class-name-mangled', message }]);
});

test('a key that is lost with its class name is warned of beside the error', () => {
  const { sets } = shop(['Label', 'Note', 'n', 'Refund'], false);
  expect(problemsOf(sets)[0]).toMatch(/n has no key/);
  expect(emitted.mock.calls[0][0]).toContain('@Entity');
});

test('a short name is no cause for warning where nothing follows from it, or reflected types give it', () => {
  class T {
    @Key() id!: number;
  }
  build({ things: T });
  build({}, (m) => m.entity(T), reflected({ class: T, name: 'T', members: { id: { kind: 'integer' } } }));
  expect(emitted).not.toHaveBeenCalled();
});

test('a name is not inherited, shows in explain, and must be one', () => {
  @Entity('Vessel')
  class Boat {
    @Key() id!: number;
  }
  class Yacht extends Boat {}
  expect(build({ yachts: Yacht }).entityTypes.map(({ name }) => name)).toEqual(['Yacht']);
  expect(build({ boats: Boat }).explain('Vessel')).toMatch(/name +Vessel +annotation/);
  expect(problemsOf({ boats: Boat }, (m) => m.entity(Boat).hasName(''))).toEqual([expect.stringMatching(/not empty/)]);
});

import { Column, CreatedAt, Deferred, DeletedAt, Hidden, Key, Navigation, UpdatedAt } from '@keelson/model';
import { build, columnsOf, problemsOf, propertyOf, typeOf } from '../support/build';

class Line {
  @Key() id!: number;
  @Column() text!: string;
}

class Note {
  @Key() id!: number;
  @Hidden() secret!: string;
  @Deferred() body!: string;
  @CreatedAt() createdAt!: Date;
  @UpdatedAt() updatedAt!: Date;
  @DeletedAt() deletedAt!: Date | null;
}

class Page {
  @Key() id!: number;
  @DeletedAt() deletedAt?: Date;
  @Navigation(() => [Line]) lines: Line[] = [];
}

test('timestamps are plain columns, and only the time of deletion is optional', () => {
  const model = build({ notes: Note });
  expect(columnsOf(model, 'Note').slice(3)).toEqual([
    'createdAt timestamp with time zone not null',
    'updatedAt timestamp with time zone not null',
    'deletedAt timestamp with time zone',
  ]);
  expect(propertyOf(model, 'Note.deletedAt').emptyValue).toBeNull();
  expect(typeOf(model, 'Note').queryFilters.map(({ name }) => name)).toEqual(['softDelete']);
});

test('a fluent call takes back each decorator, and explain shows both', () => {
  const model = build({ notes: Note }, (builder) => {
    const note = builder.entity(Note);
    note.property('secret').isHidden(false);
    note.property('body').isDeferred(false);
    note.property('updatedAt').isUpdatedAt(false);
  });
  expect(propertyOf(model, 'Note.secret').isHidden).toBe(false);
  expect(propertyOf(model, 'Note.body').isDeferred).toBe(false);
  expect(propertyOf(model, 'Note.updatedAt').stamp).toBeUndefined();
  expect(model.explain('Note.secret')).toMatch(/hidden +false +fluent.*\n +true +annotation.*overridden/);
  expect(model.explain('Note.createdAt')).toMatch(/stamp +createdAt +annotation/);
});

test('explain says who set each query filter, and whether it is enforced', () => {
  const model = build({ notes: Note }, (builder) =>
    builder.entity(Note).hasQueryFilter('own', (n) => n.id.gt(0), { enforce: true }),
  );
  expect(model.explain('Note')).toMatch(/Note query filter 'own'\n +enforce +true +fluent .*service-settings/);
  expect(model.explain('Note')).toMatch(/Note query filter 'softDelete'\n.*Note.deletedAt adds it/);
});

test.each<[string, NonNullable<Parameters<typeof build>[1]>, RegExp]>([
  ['a stamp that is no Date', (m) => m.entity(Note).property('secret').isCreatedAt(), /Make it a Date/],
  ['a second stamp', (m) => m.entity(Note).property('createdAt').isUpdatedAt(), /so is Note.createdAt/],
  ['a required deletedAt', (m) => m.entity(Note).property('deletedAt').isRequired(), /Make it optional/],
  ['a deferred key', (m) => m.entity(Note).property('id').isDeferred(), /every save needs its value/],
  ['a filter named softDelete', (m) => m.entity(Note).hasQueryFilter('softDelete', () => true), /Rename yours/],
  [
    'a misspelt enforce',
    (m) => m.entity(Note).hasQueryFilter(() => true, { enforced: true } as never),
    /must be { enforce: true }/,
  ],
  [
    'a hidden member of items that a body replaces',
    (m) => m.entity(Page).ownsMany('lines', (line) => line.toJson().property('text').isHidden()),
    /merge\(\) would lose it/,
  ],
])('%s is refused', (_, configure, message) => {
  expect(problemsOf({ notes: Note }, configure).join()).toMatch(message);
});

test('dependents that a soft delete would leave visible get a warning', () => {
  const model = build({ pages: Page }, (builder) => builder.entity(Page).hasMany('lines').withOne().isRequired());
  expect(model.warnings.map(({ code }) => code)).toContain('soft-delete-keeps-dependents');
});

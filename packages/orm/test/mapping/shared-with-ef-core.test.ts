import { type ConventionsBuilder, DbContext, type ModelBuilder } from 'keelson';
import { useDatabase } from '../support/database';

enum Stage {
  Quoted,
  Booked,
}

class Packing {
  pickedBy = '';
}

class Order {
  id = 0;
  stage = Stage.Quoted;
  packing = new Packing();
}

class RushOrder extends Order {}

class Shop extends DbContext {
  orders = this.set(Order);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useNaming('PascalCase');
  }

  protected override onModelCreating(model: ModelBuilder): void {
    const order = model.entity(Order).useTphMappingStrategy();
    order.property('stage').hasEnum(Stage).hasConversion(String);
    order.ownsOne('packing').toJson();
    model.entity(RushOrder);
  }
}

const { open, rows } = useDatabase(Shop);

test('a row holds the class name, the name of an enum member, and JSON keys that follow the naming', async () => {
  const db = open();
  const order = Object.assign(new RushOrder(), { stage: Stage.Booked });
  order.packing.pickedBy = 'robot';
  db.add(order);
  await db.saveChanges();
  expect(await rows('select "Discriminator", "Stage", "Packing" from "Orders"')).toEqual([
    ['RushOrder', 'Booked', { PickedBy: 'robot' }],
  ]);
});

test('a row that another service stored that way is found and read', async () => {
  await rows(
    `insert into "Orders" ("Discriminator", "Stage", "Packing") values ('RushOrder', 'Booked', '{"PickedBy": "robot"}')`,
  );
  const order = await open()
    .orders.where((o) => o.packing.pickedBy.eq('robot').and(o.stage.eq(Stage.Booked)))
    .single();
  expect(order).toBeInstanceOf(RushOrder);
  expect(order).toMatchObject({ stage: Stage.Booked, packing: { pickedBy: 'robot' } });
});

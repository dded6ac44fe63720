import {
  AlternateKey,
  ForeignKey,
  Index,
  InverseProperty,
  MaxLength,
  type ModelBuilder,
  PrimaryKey,
} from '@keelson/model';

@PrimaryKey('id', 'name')
@Index('id', 'name', { unique: true })
// @ts-expect-error There is no such member.
@Index('id', 'nmae')
// @ts-expect-error There is no such member.
@AlternateKey('nmae', { name: 'by_name' })
class Boat {
  id!: number;
  name!: string;
  @ForeignKey('boatId') @InverseProperty('boat') sails: Sail[] = [];
  // @ts-expect-error The inverse is a member of the other class.
  @InverseProperty('name') spares: Sail[] = [];
}

// @ts-expect-error It belongs on a member.
@MaxLength(1)
class Sail {
  boatId!: number;
  // @ts-expect-error There is no such member.
  @ForeignKey('botId') boat?: Boat;
}

export function configure(model: ModelBuilder): void {
  const boat = model.entity(Boat);
  boat
    .property('name')
    .hasConversion({ toDatabase: (name) => name.length, fromDatabase: (n) => n.toFixed(), type: Number });
  boat.property('touchedAt', Date).hasDefaultValue(new Date());
  boat.property('tags', [String]).hasDefaultValue(['a']);
  boat
    .hasMany('sails')
    .withOne('boat')
    .hasForeignKey((s) => s.boatId);
  boat.hasQueryFilter((b, db: { name: string }) => b.name.eq(db.name));
  model
    .entity(Sail)
    .hasOne(Boat, (s) => s.boat)
    .withMany((b) => b.sails);
  // @ts-expect-error A shadow needs a type.
  boat.property('nmae');
  // @ts-expect-error There is no such member.
  boat.hasKey((b) => b.nmae);
  // @ts-expect-error The default has the member's type.
  boat.property((b) => b.name).hasDefaultValue(1);
  // @ts-expect-error It is not a collection.
  boat.hasMany((b) => b.name);
  // @ts-expect-error A seed value has the member's type.
  boat.hasData({ id: 'one' });
}

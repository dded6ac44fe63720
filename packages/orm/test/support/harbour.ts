import {
  Column,
  DbContext,
  Index,
  MaxLength,
  type ModelBuilder,
  Navigation,
  Optional,
  type Ref,
  Timestamp,
  Unique,
} from 'keelson';

const nullable = () => Optional({ empty: null });

export class Boat {
  @Column() id!: number;
  @Unique() @MaxLength(20) name!: string;
  @Column({ type: 'integer' }) @nullable() length: number | null = null;
  @Navigation(() => [Sail]) sails: Sail[] = [];
  @Navigation(() => [Sailor]) crew: Sailor[] = [];
  @Navigation(() => [Tag]) tags: Tag[] = [];
  @Column({ type: 'integer' }) @nullable() skipperId: number | null = null;
  @Navigation(() => Sailor) @nullable() skipper: Ref<Sailor> | null = null;
  @Navigation(() => Survey) @nullable() survey: Ref<Survey> | null = null;
}

/** Needs its boat, and goes with it. */
@Index('code', { unique: true })
export class Sail {
  @Column() id!: number;
  @Column() area!: number;
  @Column({ type: 'text' }) @nullable() code: string | null = null;
  @Column() boatId!: number;
  @Navigation(() => Boat) boat!: Ref<Boat>;
}

/** May be without a boat. */
export class Sailor {
  @Column() id!: number;
  @Column() name!: string;
  @Column({ type: 'integer' }) @nullable() boatId: number | null = null;
  @Navigation(() => Boat) @nullable() boat: Ref<Boat> | null = null;
  @Column({ type: 'integer' }) @nullable() mentorId: number | null = null;
  @Navigation(() => Sailor) @nullable() mentor: Ref<Sailor> | null = null;
  @Timestamp() version!: number;
}

export class Tag {
  @Column() id!: number;
  @Column() label!: string;
  @Navigation(() => [Boat]) boats: Boat[] = [];
}

/** Shares its boat's key. */
export class Survey {
  @Column() id!: number;
  @Column() grade!: string;
  @Navigation(() => Boat) boat!: Ref<Boat>;
}

export class Harbour extends DbContext {
  boats = this.set(Boat);
  sails = this.set(Sail);
  sailors = this.set(Sailor);
  tags = this.set(Tag);
  surveys = this.set(Survey);

  protected override onModelCreating(model: ModelBuilder): void {
    const boat = model.entity(Boat);
    boat.hasMany('crew').withOne('boat');
    boat.hasOne('skipper').withMany();
    boat.hasOne('survey').withOne('boat').hasForeignKey(Survey, 'id');
    model.entity(Sailor).hasOne('mentor').withMany();
    boat.hasCheckConstraint('positive_length', 'length > 0');
  }
}

/** Two boats, Tern with sails of 10 and 20 and Gull with one of 30, tracked by the context. */
export async function launch(db: Harbour): Promise<{ tern: Boat; gull: Boat; main: Sail; jib: Sail }> {
  const tern = db.boats.add({ name: 'Tern', sails: [{ area: 10 }, { area: 20 }] });
  const gull = db.boats.add({ name: 'Gull', sails: [{ area: 30 }] });
  await db.saveChanges();
  return { tern, gull, main: tern.sails[0]!, jib: tern.sails[1]! };
}

import {
  Column,
  DbContext,
  type DbContextOptions,
  Key,
  type ModelBuilder,
  Navigation,
  Optional,
  Owned,
  Timestamp,
} from 'keelson';

@Owned()
export class Address {
  street = '';
  floor = 0;
}

export class Tag {
  @Key() id!: number;
  label = '';
  @Navigation(() => [Club]) clubs: Club[] = [];
}

export class Club {
  @Key() id!: number;
  name = '';
  @Timestamp() version!: number;
  @Optional() @Navigation(() => Address) office?: Address | null;
  @Navigation(() => [Address]) branches: Address[] = [];
  @Navigation(() => [Tag]) tags: Tag[] = [];
}

export class YachtClub extends Club {
  berths = 0;
}

class Link {
  @Column() clubId!: number;
  @Column() tagId!: number;
  weight = 1;
}

class NumberedLink {
  @Key() id!: number;
  @Column() clubId!: number;
  @Column() tagId!: number;
}

export class Clubs extends DbContext {
  clubs = this.set(Club);
  yachtClubs = this.set(YachtClub);
  tags = this.set(Tag);
}

/** One way to store the same classes. */
export interface Way {
  readonly office: 'inline' | 'table' | 'json';
  readonly branches: 'table' | 'json';
  readonly hierarchy: 'tph' | 'tpt' | 'tpc';
  readonly join: 'hidden' | 'class' | 'numbered class';
}

/** Each choice of one kind meets each choice of the hierarchy. The first is the plainest. */
export const ways: Way[] = [
  { office: 'inline', branches: 'json', hierarchy: 'tph', join: 'hidden' },
  { office: 'table', branches: 'table', hierarchy: 'tph', join: 'class' },
  { office: 'json', branches: 'table', hierarchy: 'tph', join: 'numbered class' },
  { office: 'inline', branches: 'table', hierarchy: 'tpt', join: 'class' },
  { office: 'table', branches: 'json', hierarchy: 'tpt', join: 'numbered class' },
  { office: 'json', branches: 'json', hierarchy: 'tpt', join: 'hidden' },
  { office: 'inline', branches: 'json', hierarchy: 'tpc', join: 'numbered class' },
  { office: 'table', branches: 'table', hierarchy: 'tpc', join: 'hidden' },
  { office: 'json', branches: 'table', hierarchy: 'tpc', join: 'class' },
];

export function contextFor(way: Way): new (options: DbContextOptions) => Clubs {
  return class extends Clubs {
    protected override onModelCreating(model: ModelBuilder): void {
      const club = model.entity(Club);
      if (way.hierarchy === 'tpt') club.useTptMappingStrategy();
      if (way.hierarchy === 'tpc') club.useTpcMappingStrategy();
      const [office, branches] = [club.ownsOne('office'), club.ownsMany('branches')];
      if (way.office === 'table') office.toTable('offices');
      if (way.office === 'json') office.toJson();
      way.branches === 'table' ? branches.toTable('branches') : branches.toJson();
      const tags = club.hasMany('tags').withMany('clubs');
      if (way.join === 'hidden') tags.usingEntity('links');
      else tags.usingEntity(way.join === 'class' ? Link : NumberedLink).toTable('links');
    }
  };
}

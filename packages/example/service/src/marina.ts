import { Berth, Boat, Booking, Club, ClubData, Sail, types } from '@marina/domain';
import { type ConventionsBuilder, DbContext, type DbContextOptions, type ModelBuilder } from 'keelson';

export class Marina extends DbContext {
  clubs = this.set(Club);
  boats = this.set(Boat);
  sails = this.set(Sail);
  berths = this.set(Berth);
  bookings = this.set(Booking);

  /** Without a club it sees no club's data, and serves to migrate. */
  constructor(
    options?: DbContextOptions,
    readonly clubId = 0,
  ) {
    super(options);
  }

  /** A context for one request. Keelson's filters hold it to the club, and so do Postgres's policies. */
  static forClub(connection: string, clubId: number): Marina {
    return new Marina({ connection, settings: { role: 'marina_member', 'app.club_id': clubId } }, clubId);
  }

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(types);
    conventions.useNaming('snake_case');
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model.hasDefaultSchema('marina');
    model.entity(Club).hasData({ id: 1, name: 'North Sound' }, { id: 2, name: 'South Bay' });

    model.entities(ClubData, (entity) => {
      entity.hasOne(Club).withMany().hasForeignKey('clubId');
      entity.hasQueryFilter('club', (row, db: Marina) => row.clubId.eq(db.clubId), { enforce: true });
      entity.useRowLevelSecurity();
      entity.hasPolicy('club', { using: `club_id = nullif(current_setting('app.club_id', true), '')::integer` });
    });

    const boat = model.entity(Boat);
    // Beats the domain package's @MaxLength(100).
    boat.property((b) => b.name).hasMaxLength(200);
    // Each club has its own names, and a deleted boat gives up its name.
    boat.hasIndex('clubId', 'name').isUnique().hasFilter('deleted_at is null');
    boat.hasExpressionIndex('boats_search', `to_tsvector('english', description)`, { method: 'gin' });

    model
      .entity(Berth)
      .hasData(
        { clubId: 1, code: 'A1', nightlyRate: '42.50' },
        { clubId: 1, code: 'B1', nightlyRate: '65.00' },
        { clubId: 2, code: 'C1', nightlyRate: '30.00' },
      );
  }
}

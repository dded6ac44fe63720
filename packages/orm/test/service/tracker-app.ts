import {
  Column,
  type ConventionsBuilder,
  CreatedAt,
  DbContext,
  type DbContextOptions,
  type Decimal,
  Deferred,
  DeletedAt,
  Hidden,
  Key,
  MaxLength,
  MinLength,
  type ModelBuilder,
  Navigation,
  Optional,
  Owned,
  Range,
  Timestamp,
  UpdatedAt,
} from '@keelson/orm';

export enum Priority {
  Low = 0,
  High = 1,
}

export class User {
  @Key() id!: number;
  @Hidden() orgId!: number;
  @Column() name!: string;
  @Hidden() @Optional() passwordHash?: string;
}

export class Tag {
  @Key() id!: number;
  @Hidden() orgId!: number;
  @Column() label!: string;
}

@Owned()
export class Address {
  @Column() city!: string;
  @Optional() street?: string;
  @Hidden() @Optional() doorCode?: string;
}

export class Milestone {
  @Column() title!: string;
  @Column() due!: Date;
}

export class Comment {
  @Key() id!: number;
  @Column() taskId!: number;
  @Column() text!: string;
  @DeletedAt() deletedAt!: Date | null;
}

export class Project {
  @Key() id!: number;
  @Hidden() orgId!: number;
  @MinLength(2) @MaxLength(20) name!: string;
  @Optional() @Column({ type: 'numeric(10,2)' }) budget?: Decimal;
  @Optional() views?: bigint;
  @Optional() startsAt?: Date;
  @Optional() logo?: Uint8Array;
  @Optional() @Column({ type: 'jsonb' }) extra?: unknown;
  @Optional() @Deferred() notes?: string;
  @Optional() address?: Address;
  @Timestamp() version!: number;
  @CreatedAt() createdAt!: Date;
  @UpdatedAt() updatedAt!: Date;
  @DeletedAt() deletedAt!: Date | null;
  @Optional() ownerId?: number;
  @Optional() @Navigation(() => User) owner?: User;
  @Navigation(() => [Task]) tasks: Task[] = [];
  @Navigation(() => [Milestone]) milestones: Milestone[] = [];
}

export class Task {
  @Key() id!: number;
  @Hidden() orgId!: number;
  @Column() title!: string;
  @Range(0, 100) hours: number = 0;
  @Column({ enum: Priority }) priority: Priority = Priority.Low;
  @DeletedAt() deletedAt!: Date | null;
  @Column() projectId!: number;
  @Navigation(() => Project) project!: Project;
  @Navigation(() => [Tag]) tags: Tag[] = [];
  @Navigation(() => [Comment]) comments: Comment[] = [];
}

/** An issue tracker whose tenants are organisations. */
export class App extends DbContext {
  projects = this.set(Project);
  tasks = this.set(Task);
  comments = this.set(Comment);
  tags = this.set(Tag);
  users = this.set(User);

  constructor(
    options?: DbContextOptions,
    readonly orgId = 1,
  ) {
    super(options);
  }

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useNaming('snake_case');
  }

  protected override onModelCreating(model: ModelBuilder): void {
    for (const tenanted of [Project, Task, Tag, User] as (new () => { orgId: number })[]) {
      model.entity(tenanted).hasQueryFilter('tenant', (row, db: App) => row.orgId.eq(db.orgId), { enforce: true });
    }
    model.entity(Project).ownsMany(
      (p) => p.milestones,
      (milestones) => milestones.toJson(),
    );
    model.entity(Task).hasMany('tags').withMany();
    model.entity(Task).property('priority').hasConversion(String);
  }
}

/** What a client gets. */
export function overTheWire(value: unknown): any {
  return JSON.parse(JSON.stringify(value));
}

import { createProject } from '../support';

const ENTITIES = `
import { Column, type DateOnly, type Decimal, type Double, Key, Navigation, Optional, Owned, Precision, Required, type Uuid } from 'keelson';
export enum Rank { Low, High }
export class User { @Key() id?: number; }
@Owned() export class Site { @Column() town?: string; @Column() code!: string; }
export class Task {
  @Key() id!: Uuid;
  @Column() price!: Decimal;
  @Column() ratio!: Double;
  @Column() day!: DateOnly;
  @Column() dueAt?: Date;
  @Column({ type: 'text' }) note!: string | null;
  @Column() state!: 'open' | 'done';
  @Column() rank!: Rank;
  @Optional() title!: string;
  @Navigation(() => User) assignee?: User;
  @Navigation(() => Site) site!: Site;
  unseen!: number;
}
export class Sound {
  @Key() @Column({ type: 'uuid' }) id!: Uuid;
  @Precision(9, 2) price!: Decimal;
  @Column({ type: 'text' }) token!: Uuid;
  @Column({ defaultSql: 'now()' }) madeAt?: Date;
  @Required() name?: string;
  @Optional() @Column({ type: 'text' }) note!: string | null;
  @Column() ownerId!: number;
  @Navigation(() => User) owner?: User;
  declare extra: string;
}
export class Urgent extends Sound {}`;

const CONTEXT = `
import { DbContext } from 'keelson';
import { Sound, Task, Urgent } from './entities.js';
export class Db extends DbContext { tasks = this.set(Task); sounds = this.set(Sound); urgent = this.set(Urgent); }`;

function createTasks(config: object = {}) {
  const compilerOptions = {
    strict: true,
    target: 'es2021',
    module: 'nodenext',
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  return createProject({
    'tsconfig.json': { compilerOptions },
    'keelson.config.ts': `export default ${JSON.stringify({ context: 'db.ts', ...config })};`,
    'entities.ts': ENTITIES,
    'db.ts': CONTEXT,
  });
}

const REMEDIES = {
  'Site.town': '@Optional()',
  'Task.id': "@Column({ type: 'uuid' })",
  'Task.price': "@Column({ type: 'numeric' })",
  'Task.ratio': "@Column({ type: 'double precision' })",
  'Task.day': "@Column({ type: 'date' })",
  'Task.dueAt': '@Optional()',
  'Task.note': '@Optional({ empty: null })',
  'Task.state': "@Column({ enum: ['open', 'done'] })",
  'Task.rank': '@Column({ enum: Rank })',
  'Task.assignee': '@Optional()',
  'Task.unseen': "@Column({ type: 'integer' })",
};

test('each member that contradicts its declared type is named, and the decorators that are printed mend them', async () => {
  const project = createTasks({ ignoreWarnings: ['decimal-without-precision'] });
  const { warnings } = JSON.parse((await project.run(['explain', '--json'])).stdout) as {
    warnings: { message: string }[];
  };
  const printed = Object.fromEntries(
    warnings.map(({ message }) => [message.split(' ')[0], /Add (@\w+\(.*?\))[,.]/.exec(message)?.[1]]),
  );
  expect(printed).toStrictEqual({ ...REMEDIES, 'Task.title': undefined });
  expect(warnings.map(({ message }) => message)).toContain(
    'Task.assignee (entities.ts:16) is declared as User | undefined, but its foreign key is not null, and deleting the User deletes this row too. Add @Optional(), or @Required() if that is meant.',
  );

  let mended = ENTITIES.replace('title!', 'title?');
  for (const [member, decorator] of Object.entries(REMEDIES)) {
    const [className, name] = member.split('.');
    mended = mended.replace(new RegExp(`(class ${className} [^]*? )(${name}[?!]:)`), `$1${decorator} $2`);
  }
  project.write('entities.ts', mended);
  expect(await project.run(['migrations', 'add', 'Start'])).toMatchObject({
    code: 0,
    stderr: expect.not.stringContaining('warning'),
  });
  expect((await project.run(['check', '--strict'])).code).toBe(0);
});

test('warnings show in migrations add and check, which fails on them only when it is strict', async () => {
  const project = createTasks();
  const warned = { stderr: expect.stringMatching(/warning: Task\.price .*\[type-contradiction\]/) };
  expect(await project.run(['migrations', 'add', 'Start'])).toMatchObject({ code: 0, ...warned });
  const lenient = await project.run(['check']);
  expect(lenient).toMatchObject({ code: 0, ...warned });
  expect(lenient.stderr).toMatch(/@Entity\('Name'\).*User: the table "User"/s);
  expect(lenient.stderr).toContain("Urgent: the discriminator 'Urgent'");
  expect(await project.run(['check', '--strict'])).toMatchObject({ code: 1, ...warned });
  project.write('keelson.config.ts', "export default { context: 'db.ts', strict: true };");
  expect((await project.run(['check'])).stderr).toContain('error: The model has 12 warnings');
});

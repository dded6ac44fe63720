import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { createProject } from '../support';

const BOAT = 'export class Boat { id!: number; name?: string }\n';
const REFLECT = ['reflect', 'src/**/*.ts', '!src/**/*.test.ts', '--out', 'src/model.types.ts'];

describe('keelson reflect', () => {
  it('writes a module that says how it was made', async () => {
    const project = createProject({ 'src/boat.ts': BOAT, 'src/boat.test.ts': 'export class Fake {}' });
    expect(await project.run(REFLECT)).toMatchObject({ code: 0, stdout: 'Wrote src/model.types.ts (1 class).\n' });
    expect(project.read('src/model.types.ts')).toBe(`// Written by \`keelson reflect\`. Do not edit.
// Format 1, from ["!**/*.test.ts","**/*.ts"]
import type { ReflectedClass, ReflectedTypes } from 'keelson/model';
import { Boat } from './boat.js';

export const types: ReflectedTypes = {
  version: 1,
  classes: (): ReflectedClass[] | [] => [
    {
      class: Boat,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string', optional: true },
      },
    },
  ],
};
`);
  });

  it('passes a module that records a Set as unmappable, as version 0.1 did, and rewrites it when asked', async () => {
    const project = createProject({ 'src/boat.ts': 'export class Boat { id!: number; escorts = new Set<Boat>() }' });
    await project.run(REFLECT);
    const current = project.read('src/model.types.ts');
    const older = current.replace('class: Boat, array: true, set: true', "unmappable: 'Set<Boat>'");
    expect(older).not.toBe(current);
    project.write('src/model.types.ts', older);
    expect((await project.run([...REFLECT, '--check'])).code).toBe(0);
    await project.run(REFLECT);
    expect(project.read('src/model.types.ts')).toBe(current);
  });

  it('checks without writing, and minds changes of type but not of formatting', async () => {
    const project = createProject({ 'src/boat.ts': BOAT });
    expect((await project.run([...REFLECT, '--check'])).code).toBe(1);
    expect(project.exists('src/model.types.ts')).toBe(false);

    await project.run(REFLECT);
    const formatted = `\ufeff${project.read('src/model.types.ts').replaceAll("'", '"').replaceAll('\n', '\r\n')}`;
    project.write('src/model.types.ts', formatted);
    expect((await project.run([...REFLECT, '--check'])).code).toBe(0);

    project.write('src/boat.ts', BOAT.replace('?', '!'));
    expect(await project.run([...REFLECT, '--check'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('src/model.types.ts is out of date'),
    });
    expect(project.read('src/model.types.ts')).toBe(formatted);
  });

  it("never overwrites a file of the user's", async () => {
    const project = createProject({ 'src/boat.ts': BOAT, 'src/sail.ts': 'export class Sail {}' });
    const { code, stderr } = await project.run(['reflect', 'src/sail.ts', '--out', 'src/boat.ts']);
    expect([code, project.read('src/boat.ts')]).toEqual([1, BOAT]);
    expect(stderr).toContain('src/boat.ts was not written by keelson reflect');
  });

  it("refreshes a module from its header, found through the context's imports, after a source has gone", async () => {
    const project = createProject({
      'src/boat.ts': BOAT,
      'src/sail.ts': 'export class Sail {}',
      'db/context.ts': "import '../src/model.types.js';",
    });
    await project.run(['reflect', 'src/boat.ts', 'src/sail.ts', '--out', 'src/model.types.ts']);
    rmSync(project.path('src/sail.ts'));
    expect((await project.run(['reflect', '--context', 'context.ts'], { cwd: 'db' })).code).toBe(0);
    expect(project.read('src/model.types.ts')).toContain("name: 'Boat'");
    expect(project.read('src/model.types.ts')).not.toContain('Sail');
    expect((await project.run(['reflect', '--out', 'src/model.types.ts', '--check'])).code).toBe(0);

    project.write('src/model.types.ts', project.read('src/model.types.ts').replace('Format 1', 'Format 2'));
    expect((await project.run(['reflect', '--context', 'db/context.ts'])).stderr).toContain('has format 2');
  });

  it('watches new files and imported ones, and outlives a syntax error', async () => {
    const project = createProject({
      'src/boat.ts': "import type { Id } from '../id.js';\nexport class Boat { id!: Id }",
      'id.ts': 'export type Id = number;',
    });
    const watcher = project.start([...REFLECT, '--watch']);
    let output = '';
    for (const stream of [watcher.stdout, watcher.stderr]) {
      stream.on('data', (text) => {
        output += text;
      });
    }
    const printed = async (text: string): Promise<void> => {
      while (!output.includes(text)) {
        expect(watcher.exitCode).toBeNull();
        await sleep(50);
      }
      output = '';
    };
    try {
      await printed('(1 class)');
      project.write('id.ts', 'export type Id = ;');
      await printed('id.ts:1:18');
      project.write('id.ts', 'export type Id = bigint;');
      await printed('Wrote');
      expect(project.read('src/model.types.ts')).toContain("id: { kind: 'bigint' }");
      project.write('src/deep/sail.ts', 'export class Sail {}');
      await printed('(2 classes)');
    } finally {
      if (watcher.kill()) await once(watcher, 'close');
    }
  });
});

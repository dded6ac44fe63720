import { version } from '../../../package.json';
import { createProject } from './support';

describe('the keelson command', () => {
  it('tells its version', async () => {
    expect(await createProject().run(['--version'])).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
  });

  it.each(['init', 'reflect', 'explain', 'diagram', 'check', 'scaffold', 'migrations', 'database'])(
    'has help for %s, which loads no compiler',
    async (command) => {
      const project = createProject({
        'spy.cjs': "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));",
      });
      const { code, stdout, stderr } = await project.run([command, '--help'], {
        env: { NODE_OPTIONS: '-r ./spy.cjs' },
      });
      expect([code, stdout]).toEqual([0, expect.stringContaining(`Usage: keelson ${command}`)]);
      expect(stderr).toContain('commander');
      expect(stderr).not.toContain('ts-morph');
    },
  );

  it.each([
    [[], 2, 'Usage: keelson'],
    [['explian'], 2, 'Did you mean explain?'],
    [['reflect', 'boat.ts'], 2, '--out <file>'],
    [['diagram', '--out', 'model.png'], 2, '--out must end in .svg'],
    [['reflect', 'gone.ts', '--out', 'model.types.ts'], 1, 'No TypeScript file matches gone.ts'],
    [['explain'], 1, 'No context is named'],
    [['explain', '--context', ''], 1, '--context is empty'],
    [['explain', '--context', 'gone.ts'], 1, 'The context file gone.ts does not exist'],
    [['explain', '--config', 'gone.ts'], 1, 'The config file gone.ts does not exist'],
  ])('answers %j with exit code %i and no stack trace', async (args, code, message) => {
    const outcome = await createProject().run(args);
    expect(outcome).toEqual({ code, stdout: '', stderr: expect.stringContaining(message) });
    expect(outcome.stderr).not.toMatch(/^\s+at /m);
  });
});

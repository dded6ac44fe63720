import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, parse } from 'node:path';
import { builtCode, packageFolder, repository } from './build';

export interface Outcome {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface RunOptions {
  /** Added to the environment, from which the tests' own DATABASE_URL has been taken. */
  readonly env?: Readonly<Record<string, string>>;
  readonly input?: string;
  /** A folder within the project. */
  readonly cwd?: string;
}

type Files = Readonly<Record<string, string | Uint8Array | object | undefined>>;

const DEFAULT_FILES: Files = {
  'package.json': { name: 'app', private: true },
  'tsconfig.json': {
    compilerOptions: {
      strict: true,
      target: 'es2022',
      lib: ['es2023', 'esnext.disposable'],
      module: 'nodenext',
      experimentalDecorators: true,
      skipLibCheck: true,
      types: ['node'],
    },
  },
};

const folders: string[] = [];

afterAll(() => {
  for (const folder of folders) fs.rmSync(folder, { recursive: true, force: true });
});

/** A temporary project with `keelson` installed. An object is written as JSON, and `undefined` leaves a default file out. */
export function createProject(files: Files = {}): TestProject {
  const project = new TestProject(fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'keelson-cli-'))));
  folders.push(project.root);
  project.link('node_modules/keelson', packageFolder());
  project.link('node_modules/@types/node', join(repository, 'node_modules/@types/node'));
  for (const [file, content] of Object.entries({ ...DEFAULT_FILES, ...files })) {
    if (content !== undefined) project.write(file, content);
  }
  return project;
}

export class TestProject {
  constructor(readonly root: string) {}

  path(file: string): string {
    return join(this.root, file);
  }

  read(file: string): string {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  write(file: string, content: string | Uint8Array | object): void {
    fs.mkdirSync(dirname(this.path(file)), { recursive: true });
    const isRaw = typeof content === 'string' || ArrayBuffer.isView(content);
    fs.writeFileSync(this.path(file), isRaw ? (content as string) : JSON.stringify(content));
  }

  exists(file: string): boolean {
    return fs.existsSync(this.path(file));
  }

  list(folder: string): string[] {
    return this.exists(folder) ? fs.readdirSync(this.path(folder)).sort() : [];
  }

  link(file: string, target: string): void {
    fs.mkdirSync(dirname(this.path(file)), { recursive: true });
    fs.symlinkSync(target, this.path(file), 'junction');
  }

  /** Runs `keelson` to its end. */
  run(args: readonly string[], options: RunOptions = {}): Promise<Outcome> {
    return outcomeOf(this.start(args, options), options.input);
  }

  /** Starts `keelson`, for a test that talks to it or stops it. */
  start(args: readonly string[], options: RunOptions = {}): ChildProcessWithoutNullStreams {
    return this.node([join(builtCode(), 'bin.cjs'), ...args], options);
  }

  /** Compiles the project into `out` with the repository's TypeScript, and runs one of its files with Node. */
  async runScript(file: string, options: RunOptions = {}): Promise<Outcome> {
    await this.tsc(['-p', '.', '--noCheck', '--noResolve', '--noEmit', 'false', '--rootDir', '.', '--outDir', 'out']);
    builtCode();
    const script = join(this.root, 'out', file.replace(/\.ts$/, '.js'));
    return outcomeOf(this.node([script], options), options.input);
  }

  /** The compiler's errors in the project's own files. */
  async typeCheck(): Promise<string[]> {
    const own = JSON.parse(this.read('tsconfig.json')).compilerOptions?.paths;
    const base = JSON.parse(fs.readFileSync(join(repository, 'tsconfig.base.json'), 'utf8')).compilerOptions.paths;
    const workspace = Object.entries<string[]>(base).map(([name, files]) => [
      name,
      files.map((file) => join(repository, file)),
    ]);
    const paths = { ...own, ...Object.fromEntries(workspace) };
    const compilerOptions = { paths, noEmit: true, rootDir: parse(this.root).root };
    this.write('tsconfig.check.json', { extends: './tsconfig.json', compilerOptions });
    const { stdout } = await this.tsc(['-p', 'tsconfig.check.json']);
    return stdout.split('\n').filter((line) => line.includes('error TS') && !line.startsWith('..'));
  }

  private tsc(args: readonly string[]): Promise<Outcome> {
    return outcomeOf(this.node([require.resolve('typescript/bin/tsc'), '--pretty', 'false', ...args], {}));
  }

  private node(args: readonly string[], { env, cwd = '.' }: RunOptions): ChildProcessWithoutNullStreams {
    const { DATABASE_URL: _ours, ...inherited } = process.env;
    return spawn(process.execPath, args, { cwd: this.path(cwd), env: { ...inherited, ...env } });
  }
}

function outcomeOf(child: ChildProcessWithoutNullStreams, input?: string): Promise<Outcome> {
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text: string) => {
      output[stream] += text;
    });
  }
  child.stdin.on('error', () => {}).end(input);
  return new Promise((resolve, reject) =>
    child.on('error', reject).on('close', (code) => resolve({ code, ...output })),
  );
}

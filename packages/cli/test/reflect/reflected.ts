import { reflect } from '../../src/reflect';
import { createProject, type TestProject } from '../support';

export const OUT = 'src/model.types.ts';

/** Reflects in this process, and gives the module's text. */
export async function reflectIn(project: TestProject, files: string[], out: string = OUT): Promise<string> {
  await reflect({ files, out, cwd: project.root });
  return project.read(out);
}

/** The types module of a project made of these files, of which only `src/boat.ts` is listed. */
export function reflectBoat(source: string, others: Parameters<typeof createProject>[0] = {}): Promise<string> {
  return reflectIn(createProject({ 'src/boat.ts': source, ...others }), ['src/boat.ts']);
}

/** The imports of a types module, but for its own type. */
export function importsIn(module: string): string[] {
  return module.split('\n').filter((line) => line.startsWith('import ') && !line.startsWith('import type'));
}

/** The classes in a types module, by the name that it knows each by. That name also stands for a member's class. */
export function classesIn(module: string): Record<string, any> {
  const list = /classes: .* => (\[[\s\S]*\]),\n\};/.exec(module)![1]!;
  const classes = new Function(`return ${list.replace(/class: ([\w.]+)( as never)?/g, "class: '$1'")}`)();
  return Object.fromEntries(classes.map((described: any) => [described.class, described]));
}

import { progress } from '../progress';
import { relativePath } from '../source';
import { openProject } from './open-project';
import type { Project, ProjectFlags } from './project';

/** Opens the project and refreshes its types modules, so that its model is the one that the source now describes. */
export async function openFreshProject(flags: ProjectFlags): Promise<Project> {
  progress('Reading the model...');
  const project = await openProject(flags);
  for (const file of await project.refreshTypes()) progress(`Refreshed ${relativePath('.', file)}.`);
  return project;
}

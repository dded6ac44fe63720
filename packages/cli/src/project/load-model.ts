import type { Model } from '@keelson/model';
import { progress } from '../progress';
import { relativePath } from '../source';
import { openProject } from './open-project';
import type { ProjectFlags } from './project';

/** The model of the project's context, as its source now stands. It needs no database. */
export async function loadModel(flags: ProjectFlags): Promise<Model> {
  progress('Reading the model...');
  const project = await openProject(flags);
  for (const file of await project.refreshTypes()) progress(`Refreshed ${relativePath('.', file)}.`);
  const context = await project.loadContext();
  try {
    return context.model;
  } finally {
    await context.dispose();
  }
}

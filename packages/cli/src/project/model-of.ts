import type { Model } from '@keelson/model';
import type { Project } from './project';

/** The model of the project's context. It needs no database. */
export async function modelOf(project: Project): Promise<Model> {
  const context = await project.loadContext();
  try {
    return context.model;
  } finally {
    await context.dispose();
  }
}

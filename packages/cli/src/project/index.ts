export { openProject } from './open-project';
export type { Project, ProjectFlags } from './project';
export { addProjectOptions } from './project-options';

export { createProject, type Outcome, type RunOptions, type TestProject } from './test-project';

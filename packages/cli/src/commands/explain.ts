import type { Command } from 'commander';
import { progress } from '../progress';
import { addProjectOptions, type ProjectFlags } from '../project';
import { openFreshProject } from '../project/fresh-project';
import { printWarnings, reviewModel } from '../project/review-model';

const JSON_VERSION = 1;

/** Adds `keelson explain`. */
export function registerExplain(program: Command): void {
  const command = program
    .command('explain')
    .description('show each setting of the model, who set it and where, and what it overrode')
    .argument('[target]', 'a class or one of its members, such as Boat or Boat.name (default: the whole model)')
    .option('--json', 'print JSON');
  addProjectOptions(command).action(async (target: string | undefined, flags: ProjectFlags & { json?: boolean }) => {
    const { model, warnings, staleBuild } = await reviewModel(await openFreshProject(flags));
    if (staleBuild !== undefined) progress(`warning: ${staleBuild}`);
    if (flags.json) {
      const subjects = model.explain(target, { format: 'json' });
      console.log(JSON.stringify({ version: JSON_VERSION, subjects, warnings }, undefined, 2));
      return;
    }
    console.log(model.explain(target).trimEnd());
    printWarnings(warnings);
  });
}

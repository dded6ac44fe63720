import { extname } from 'node:path';
import type { Command } from 'commander';
import { diagramOf } from '../diagram/diagram';
import { printMermaid } from '../diagram/mermaid';
import { counted } from '../progress';
import { addProjectOptions, type ProjectFlags } from '../project';
import { openFreshProject } from '../project/fresh-project';
import { modelOf } from '../project/model-of';
import { writeSource } from '../source';

/** Adds `keelson diagram`. */
export function registerDiagram(program: Command): void {
  const command = program
    .command('diagram')
    .description('draw the tables, their keys and their relationships, as Mermaid or SVG')
    .option('-o, --out <file>', 'a .svg or .mmd file to write (default: print Mermaid)');
  addProjectOptions(command).action(async (flags: ProjectFlags & { out?: string }) => {
    const { out } = flags;
    const format = out === undefined ? '.mmd' : extname(out).toLowerCase();
    if (!['.svg', '.mmd', '.mermaid'].includes(format))
      command.error('error: --out must end in .svg, .mmd or .mermaid');

    const diagram = diagramOf(await modelOf(await openFreshProject(flags)));
    const text = format === '.svg' ? (await import('../diagram/svg')).printSvg(diagram) : printMermaid(diagram);
    if (out === undefined) {
      process.stdout.write(text);
      return;
    }
    writeSource(out, text);
    const { tables, relationships } = diagram;
    console.log(`Wrote ${out} (${counted(tables.length, 'table')}, ${counted(relationships.length, 'relationship')}).`);
  });
}

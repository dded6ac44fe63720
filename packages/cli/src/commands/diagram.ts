import { extname } from 'node:path';
import type { Command } from 'commander';
import { diagramOf } from '../diagram/diagram';
import { excerpt } from '../diagram/excerpt';
import { printMermaid } from '../diagram/mermaid';
import { counted } from '../progress';
import { addProjectOptions, type ProjectFlags } from '../project';
import { openFreshProject } from '../project/fresh-project';
import { modelOf } from '../project/model-of';
import { writeSource } from '../source';

interface DiagramFlags extends ProjectFlags {
  readonly out?: string;
  readonly around?: readonly string[];
  readonly depth?: string;
  readonly schema?: readonly string[];
}

/** Adds `keelson diagram`. */
export function registerDiagram(program: Command): void {
  const command = program
    .command('diagram')
    .description('draw the tables, their keys and their relationships, as Mermaid or SVG')
    .option('-o, --out <file>', 'a .svg or .mmd file to write (default: print Mermaid)')
    .option('--around <table...>', 'draw these tables, each as name or schema.name, and those that they are related to')
    .option('--depth <steps>', 'how many relationships away from them to go (default: 1)')
    .option('--schema <name...>', 'draw the tables of these schemas');
  addProjectOptions(command).action(async (flags: DiagramFlags) => {
    const { out, around, schema: schemas, depth = '1' } = flags;
    if (!/^\d+$/.test(depth)) command.error('error: --depth must be a whole number');
    if (flags.depth !== undefined && !around) command.error('error: --depth needs --around');
    const format = out === undefined ? '.mmd' : extname(out).toLowerCase();
    if (!['.svg', '.mmd', '.mermaid'].includes(format))
      command.error('error: --out must end in .svg, .mmd or .mermaid');

    const diagram = excerpt(diagramOf(await modelOf(await openFreshProject(flags))), {
      around,
      schemas,
      depth: Number(depth),
    });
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

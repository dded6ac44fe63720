import { isIdentifier, propertyAccess, propertyKey, stringLiteral } from '../source/escaping';
import type { ClassDescription, ClassImport, MemberDescription } from './class-description';

/** Names that the module itself uses, or that a CommonJS build of it needs. */
const TAKEN = ['types', 'ReflectedClass', 'ReflectedTypes', 'Object', 'exports', 'require'];

/** The types module's code: the same text for the same classes, in whatever order they were found. */
export function printModule(found: readonly ClassDescription[]): string {
  const keyOf = ({ class: { specifier, path } }: ClassDescription): string => [specifier, ...path].join('\0');
  const classes = [...found].sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  const imports = new Imports();
  for (const description of classes) imports.reference(description.class);
  const body = classes.flatMap((description) => printClass(description, imports));
  return [
    "import type { ReflectedClass, ReflectedTypes } from 'keelson/model';",
    ...imports.print(),
    '',
    'export const types: ReflectedTypes = {',
    '  version: 1,',
    // Inferred, the return type would give each class the other classes' members, as undefined. `| []` has the list
    // checked as a tuple, since a union of over a thousand entries is too complex for the compiler.
    '  classes: (): ReflectedClass[] | [] => [',
    ...body.map((line) => `    ${line}`),
    '  ],',
    '};',
    '',
  ].join('\n');
}

function printClass(description: ClassDescription, imports: Imports): string[] {
  const { name, constructorParameters: parameters, members } = description;
  return [
    '{',
    `  class: ${imports.reference(description.class)},`,
    `  name: ${stringLiteral(name)},`,
    ...(description.abstract ? ['  abstract: true,'] : []),
    ...(parameters ? [`  constructorParameters: [${parameters.map(stringLiteral).join(', ')}],`] : []),
    '  members: {',
    ...[...members].map(([key, member]) => `    ${propertyKey(key)}: ${printMember(member, imports)},`),
    '  },',
    '},',
  ];
}

function printMember({ class: target, enum: choices, ...plain }: MemberDescription, imports: Imports): string {
  const fields = printFields(Object.entries(plain));
  if (target) fields.unshift(`class: ${imports.reference(target)}`);
  if (choices) {
    const members = `members: { ${printFields([...choices.members]).join(', ')} }`;
    fields.push(`enum: { ${[...printFields([['name', choices.name]]), members].join(', ')} }`);
  }
  return `{ ${fields.join(', ')} }`;
}

function printFields(fields: readonly (readonly [string, string | number | boolean | undefined])[]): string[] {
  return fields
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${propertyKey(key)}: ${typeof value === 'string' ? stringLiteral(value) : value}`);
}

/** The import statements, with a distinct local name for each of several classes of one name. */
class Imports {
  private readonly taken = new Set(TAKEN);
  private readonly locals = new Map<string, Map<string, string>>();

  reference({ specifier, path: [exported, ...nested], name, hasHiddenConstructor }: ClassImport): string {
    const locals = this.locals.get(specifier) ?? new Map<string, string>();
    this.locals.set(specifier, locals);
    const local = locals.get(exported) ?? this.freeName(isIdentifier(exported) ? exported : name);
    locals.set(exported, local);
    return local + nested.map(propertyAccess).join('') + (hasHiddenConstructor ? ' as never' : '');
  }

  print(): string[] {
    return [...this.locals].map(([specifier, locals]) => {
      const named = [...locals]
        .filter(([exported]) => exported !== 'default')
        .map(([exported, local]) => (exported === local ? local : `${propertyKey(exported)} as ${local}`));
      const clauses = [locals.get('default'), named.length > 0 && `{ ${named.join(', ')} }`];
      return `import ${clauses.filter(Boolean).join(', ')} from ${stringLiteral(specifier)};`;
    });
  }

  private freeName(wanted: string): string {
    const stem = isIdentifier(wanted) ? wanted : 'Entity';
    let name = stem;
    for (let suffix = 2; this.taken.has(name); suffix++) name = `${stem}_${suffix}`;
    this.taken.add(name);
    return name;
  }
}

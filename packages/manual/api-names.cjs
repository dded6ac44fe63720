// Lists the names that a built package offers. Run it with a `dist` folder to record those of a release.
const { readdirSync, readFileSync } = require('node:fs');
const path = require('node:path');
const ts = require('typescript');

const isOurs = (symbol, dist) =>
  symbol.declarations?.some(
    (node) =>
      path.dirname(path.resolve(node.getSourceFile().fileName)) === dist &&
      !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private),
  );

/** Each export as `entry name`, and each of its members, inherited ones too, as `entry name.member`. */
function exportedNames(checker, source, dist) {
  const entry = path.basename(source.fileName, '.d.cts');
  return checker.getExportsOfModule(checker.getSymbolAtLocation(source)).flatMap((exported) => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const types = [checker.getDeclaredTypeOfSymbol(symbol), checker.getTypeOfSymbol(symbol)];
    const members = types.flatMap((type) => type.getProperties()).filter((member) => isOurs(member, dist));
    const names = members.map(({ name }) => name).filter((name) => /^[a-z]/i.test(name));
    return [exported.name, ...names.map((name) => `${exported.name}.${name}`)].map((name) => `${entry} ${name}`);
  });
}

/** A type that is not exported may be renamed, but users still call its methods: each is listed as `* .method`. */
function methodNames(source) {
  const names = [];
  const visit = (node) => {
    const isMethod = ts.isMethodSignature(node) || ts.isMethodDeclaration(node);
    if (isMethod && ts.isIdentifier(node.name)) names.push(`* .${node.name.text}`);
    ts.forEachChild(node, visit);
  };
  visit(source);
  return names;
}

function namesIn(dist, entries) {
  const roots = entries.map((entry) => path.join(dist, `${entry}.d.cts`));
  const program = ts.createProgram(roots, { strict: true, module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const sources = program.getSourceFiles().filter(({ fileName }) => path.dirname(path.resolve(fileName)) === dist);
  const exported = roots.flatMap((root) => exportedNames(checker, program.getSourceFile(root), dist));
  return [...new Set([...exported, ...sources.flatMap(methodNames)])].sort();
}

/** The names that some release offered and `names` lacks. */
function removedNames(names) {
  const root = path.join(__dirname, 'releases');
  const present = new Set(names);
  return readdirSync(root, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .flatMap(({ name }) =>
      readFileSync(path.join(root, name, 'api-names.txt'), 'utf8')
        .trim()
        .split('\n'),
    )
    .filter((name) => !present.has(name));
}

module.exports = { namesIn, removedNames };

if (require.main === module) {
  const [dist, ...entries] = process.argv.slice(2);
  console.log(namesIn(path.resolve(dist), entries).join('\n'));
}

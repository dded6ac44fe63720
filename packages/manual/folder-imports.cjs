// Finds folders that import each other. Run it to list them; the tests run it too.
const { readdirSync, readFileSync } = require('node:fs');
const { dirname, join, relative, sep } = require('node:path');

/** Packages whose folders are their architecture. */
const PACKAGES = ['orm', 'model', 'postgres'];

/** Each relative import under a folder, as two paths from it without their extensions. Type imports count. */
function importsUnder(root) {
  const files = readdirSync(root, { recursive: true }).filter((file) => file.endsWith('.ts'));
  return files.flatMap((file) => {
    const specifiers = readFileSync(join(root, file), 'utf8').matchAll(/(?:from |import ?\(?)'(\.[^']*)'/g);
    return Array.from(specifiers, ([, target]) => [file.slice(0, -3), join(dirname(file), target)]);
  });
}

/** For each folder, which of its files and folders import which others, with one import that shows it. */
function siblingGraphs(imports) {
  const graphs = new Map();
  for (const [from, to] of imports) {
    const [left, right] = [from.split(sep), to.split(sep)];
    const nameAt = (path, depth) => path[depth] + (depth < path.length - 1 ? '/' : '');
    const depth = left.findIndex((_, at) => nameAt(left, at) !== nameAt(right, at));
    if (depth < 0) continue;
    const parent = left.slice(0, depth).join('/');
    const graph = graphs.get(parent) ?? new Map();
    const targets = graph.get(nameAt(left, depth)) ?? new Map();
    graphs.set(parent, graph.set(nameAt(left, depth), targets.set(nameAt(right, depth), `${from} imports ${to}`)));
  }
  return graphs.values();
}

/** The imports that lead from a folder back to itself, by the shortest way. */
function wayBack(graph, start) {
  const ways = new Map([[start, []]]);
  for (const [name, way] of ways) {
    for (const [target, example] of graph.get(name) ?? []) {
      if (target === start) return [...way, example];
      if (!ways.has(target)) ways.set(target, [...way, example]);
    }
  }
  return undefined;
}

/** A sentence for each knot of folders under `root`. Files of one folder may import each other. */
function knotsUnder(root) {
  const knots = new Set();
  for (const graph of siblingGraphs(importsUnder(root))) {
    for (const folder of [...graph.keys()].filter((name) => name.endsWith('/'))) {
      const way = wayBack(graph, folder);
      if (way) knots.add(way.sort().join(', and '));
    }
  }
  return [...knots];
}

function knotsInPackages() {
  return PACKAGES.flatMap((name) => {
    const root = join(__dirname, '..', name, 'src');
    return knotsUnder(root).map(
      (knot) => `Folders of ${relative(join(__dirname, '..'), root)} import each other: ${knot}.`,
    );
  });
}

module.exports = { knotsInPackages, knotsUnder };

if (require.main === module) {
  const knots = knotsInPackages();
  for (const knot of knots) console.error(knot);
  process.exitCode = knots.length > 0 ? 1 : 0;
}

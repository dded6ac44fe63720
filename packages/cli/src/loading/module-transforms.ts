import { ts } from 'ts-morph';

/** The name under which compiled code reaches its `ModuleHost`. */
export const HOST = '__keelson';

/** What the loader gives each module, for the things that CommonJS lacks. */
export interface ModuleHost {
  readonly meta: object;
  load(specifier: string): Promise<unknown>;
  require(specifier: string): unknown;
  import(specifier: string): Promise<unknown>;
}

/**
 * Turns the compiler's CommonJS into something that can do all an ES module can. Each import becomes an awaited call,
 * which keeps the order of evaluation, and leaves room for top-level await and for packages that are only ESM.
 */
export function moduleTransforms(isAsync: boolean): ts.CustomTransformers {
  const { factory } = ts;
  const host = (name: keyof ModuleHost): ts.Expression =>
    factory.createPropertyAccessExpression(factory.createIdentifier(HOST), name);

  const rewriteEsmOnlySyntax = replacing((node) => {
    if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword) return host('meta');
    const isDynamicImport = node.kind === ts.SyntaxKind.ImportKeyword && ts.isCallExpression(node.parent);
    return isDynamicImport ? host('import') : undefined;
  });

  const rewriteImports = replacing((node) => {
    if (!ts.isCallExpression(node) || !ts.isIdentifier(node.expression)) return undefined;
    // The compiler's own calls have no position. The user's are left to the `require` that is in their scope.
    if (node.expression.text !== 'require' || node.expression.pos >= 0) return undefined;
    const call = factory.createCallExpression(host(isAsync ? 'load' : 'require'), undefined, node.arguments);
    return isAsync ? factory.createParenthesizedExpression(factory.createAwaitExpression(call)) : call;
  });

  return { before: [rewriteEsmOnlySyntax], after: [rewriteImports] };
}

function replacing(replace: (node: ts.Node) => ts.Node | undefined): ts.TransformerFactory<ts.SourceFile> {
  return (context) => (file) => {
    const visit = (node: ts.Node): ts.Node => replace(node) ?? ts.visitEachChild(node, visit, context);
    return ts.visitEachChild(file, visit, context);
  };
}

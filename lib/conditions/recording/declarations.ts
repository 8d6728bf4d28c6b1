// Tells what the names in a file refer to, as far as the file's text shows. It works on compiled code too, where an imported
// `feature` may have become `(0, import_blockspec.feature)`. It does not keep track of scopes.

import { namesAlong, withoutAwait, withoutTypes, withoutWrapping } from '../source/expressions.js';
import { calleeName, moduleLoadedBy } from '../source/names.js';
import type { Node } from '../source/parse.js';

export interface Import {
  readonly module: string;
  /** The name of the export. It is `undefined` for the module object itself, and for a default import. */
  readonly name: string | undefined;
}

/** Matches the helpers that compilers put around `require()`: `__toESM`, `__importStar`, `_interopRequireDefault`. */
const INTEROP_HELPER = /toESM|__import|interop/i;
/** Matches the types of node that create a function, a class or an object, such as `FunctionDeclaration` and `NewExpression`. */
const CREATING_TYPE = /^(?:ArrowFunction|Function|Class|Object|New)(?:Expression|Declaration)$/;

export class Declarations {
  /** The initial value of each name. It is `undefined` for a name that is declared twice, which is ambiguous. */
  readonly #initialValues = new Map<string, Node | undefined>();
  /**
   * The names that an `import` or a destructuring declares, each with a function that finds the import. The function
   * is called only after the whole file has been read. In `const { feature } = library`, `library` may be declared
   * further down.
   */
  readonly #importFinders = new Map<string, () => Import | undefined>();
  readonly #loadedModules = new Set<string>();
  /** The nodes that `#follow` is in the middle of following. */
  readonly #nodesInProgress = new Set<Node>();
  /** Each block of a feature asks about all the calls before it in the chain, so the answers are kept. */
  readonly #knownImports = new Map<Node, Import | undefined>();

  /** `landmarks` are the calls, imports and declarations of the file. */
  constructor(landmarks: readonly Node[]) {
    for (const node of landmarks) this.#read(node);
  }

  loadsModule(module: string): boolean {
    return this.#loadedModules.has(module);
  }

  /**
   * If `expression` is a variable, returns the variable's initial value. Otherwise returns `expression` itself. Types
   * and a compiler's wrappers are removed from the result.
   */
  resolve(expression: Node): Node {
    const node = unwrap(expression);
    const initialValue = node.type === 'Identifier' ? this.#initialValues.get(node.name) : undefined;
    return unwrap(initialValue ?? node);
  }

  /** Returns the import that `expression` refers to, if it refers to one. */
  importOf(expression: Node): Import | undefined {
    if (!this.#knownImports.has(expression)) this.#knownImports.set(expression, this.#follow(expression));
    return this.#knownImports.get(expression);
  }

  /** Whether the file itself creates the function `callee`, or for `a.f` the object `a`. */
  isCreatedInFile(callee: Node): boolean {
    const node = this.resolve(callee);
    const functionOrObject = node.type === 'MemberExpression' ? this.resolve(node.object) : node;
    return CREATING_TYPE.test(functionOrObject.type);
  }

  #read(node: Node): void {
    const module = moduleLoadedBy(node);
    if (module !== undefined) this.#loadedModules.add(module);

    if (node.type === 'ImportDeclaration' && module !== undefined) {
      for (const specifier of node.specifiers) {
        const name = specifier.type === 'ImportSpecifier' ? calleeName(specifier.imported) : undefined;
        this.#importFinders.set(specifier.local.name, () => ({ module, name }));
      }
    } else if ((node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') && node.id) {
      this.#declare(node.id.name, node);
    } else if (node.type === 'VariableDeclarator' && node.init) {
      this.#declarePattern(node.id, node.init);
    }
  }

  #declare(name: string, value: Node): void {
    const isDeclaredTwice = this.#initialValues.has(name);
    this.#initialValues.set(name, isDeclaredTwice ? undefined : value);
  }

  #declarePattern(pattern: Node, value: Node): void {
    if (pattern.type === 'Identifier') this.#declare(pattern.name, value);
    if (pattern.type !== 'ObjectPattern') return;
    for (const property of pattern.properties) {
      if (property.type !== 'Property' || property.value.type !== 'Identifier') continue;
      this.#importFinders.set(property.value.name, () => this.#importOfMember(value, calleeName(property.key)));
    }
  }

  #follow(expression: Node): Import | undefined {
    // Without scopes, `const a = a.b` seems to refer to itself, and following it would never end.
    if (this.#nodesInProgress.has(expression)) return undefined;
    this.#nodesInProgress.add(expression);
    const found = this.#findImport(expression);
    this.#nodesInProgress.delete(expression);
    return found;
  }

  #findImport(expression: Node): Import | undefined {
    const node = withoutAwait(this.resolve(expression));
    const module = moduleLoadedBy(node);
    if (module !== undefined) return { module, name: undefined };
    if (node.type === 'Identifier') return this.#importFinders.get(node.name)?.();
    if (node.type === 'MemberExpression') return this.#importOfMember(node.object, calleeName(node));
    if (node.type !== 'CallExpression') return undefined;

    // An interop helper returns the module that is passed to it.
    const [argument] = node.arguments;
    const imported = argument && this.#follow(argument);
    return imported && INTEROP_HELPER.test(namesAlong(node).join()) ? imported : undefined;
  }

  /** `object.name` is an import if `object` is a whole module, or its default export. */
  #importOfMember(object: Node, name: string): Import | undefined {
    const imported = this.#follow(object);
    if (!imported) return undefined;
    const isModule = imported.name === undefined || imported.name === 'default';
    return isModule ? { module: imported.module, name } : undefined;
  }
}

/** Removes types and a compiler's wrappers, such as the `(0, …)` that keeps an import from being called as a method. */
function unwrap(expression: Node): Node {
  const node = withoutTypes(withoutWrapping(withoutTypes(expression)));
  return node.type === 'SequenceExpression' ? unwrap(node.expressions.at(-1) as Node) : node;
}

/**
 * Returns the name of the function that `callee` refers to. If there is no import, final digits are dropped: `feature2`
 * is `feature`.
 */
export function functionNameOf(callee: Node, imported: Import | undefined): string {
  return imported?.name ?? calleeName(callee).replace(/\d+$/, '');
}

// Where the names in a file come from, as far as its text shows.

import { calleeName, moduleLoadedBy } from '../source/names.js';
import { type Node, walk } from '../source/parse.js';
import { namesAlong, withoutAwait, withoutTypes, withoutWrapping } from '../source/written.js';

/** What a module exports under `name`; with no name, the module itself. */
export interface Import {
  readonly module: string;
  readonly name: string | undefined;
}

/** Those of esbuild, tsc, Babel and swc, which hand on the module that they are given. */
const INTEROP = /toESM|__import|interop/i;

export class Origins {
  /** `undefined` for a name that is declared twice, as no scopes are kept. */
  readonly #values = new Map<string, Node | undefined>();
  /** The names that are imported, or taken out of another value. */
  readonly #imports = new Map<string, () => Import | undefined>();
  readonly #modules = new Set<string>();
  readonly #open = new Set<Node>();

  constructor(program: Node) {
    walk(program, (node) => {
      const module = moduleLoadedBy(node);
      if (module !== undefined) this.#modules.add(module);
      if (node.type === 'ImportDeclaration' && module !== undefined) {
        for (const specifier of node.specifiers) {
          const name = specifier.type === 'ImportSpecifier' ? calleeName(specifier.imported) : undefined;
          this.#imports.set(specifier.local.name, () => ({ module, name }));
        }
      } else if ((node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') && node.id) {
        this.#declare(node.id.name, node);
      } else if (node.type === 'VariableDeclarator' && node.init) this.#declareAll(node.id, node.init);
    });
  }

  loads(module: string): boolean {
    return this.#modules.has(module);
  }

  /** What a name was declared as, or else `typed` itself, without what a compiler has put around it. */
  resolve(typed: Node): Node {
    const node = bare(typed);
    return bare((node.type === 'Identifier' && this.#values.get(node.name)) || node);
  }

  importOf(typed: Node): Import | undefined {
    // With no scopes, `const a = a.b` looks like a circle.
    if (this.#open.has(typed)) return undefined;
    this.#open.add(typed);
    const found = this.#follow(typed);
    this.#open.delete(typed);
    return found;
  }

  /** Whether the file itself makes this function, or the object that it is a method of. */
  isOwn(callee: Node): boolean {
    const node = this.resolve(callee);
    const { type } = node.type === 'MemberExpression' ? this.resolve(node.object) : node;
    return /^(?:ArrowFunction|Function|Class|Object|New)(?:Expression|Declaration)$/.test(type);
  }

  #follow(typed: Node): Import | undefined {
    const node = withoutAwait(this.resolve(typed));
    const module = moduleLoadedBy(node);
    if (module !== undefined) return { module, name: undefined };
    if (node.type === 'Identifier') return this.#imports.get(node.name)?.();
    if (node.type === 'MemberExpression') return this.#memberOf(node.object, calleeName(node));
    const isInterop = node.type === 'CallExpression' && INTEROP.test(namesAlong(node).join());
    return isInterop && node.arguments[0] ? this.importOf(node.arguments[0]) : undefined;
  }

  #memberOf(holder: Node, name: string): Import | undefined {
    const whole = this.importOf(holder);
    return whole && (whole.name ?? 'default') === 'default' ? { module: whole.module, name } : undefined;
  }

  #declare(name: string, value: Node): void {
    this.#values.set(name, this.#values.has(name) ? undefined : value);
  }

  #declareAll(pattern: Node, value: Node): void {
    if (pattern.type === 'Identifier') this.#declare(pattern.name, value);
    for (const property of pattern.type === 'ObjectPattern' ? pattern.properties : []) {
      if (property.type === 'Property' && property.value.type === 'Identifier')
        this.#imports.set(property.value.name, () => this.#memberOf(value, calleeName(property.key)));
    }
  }
}

/** Also without the `(0, …)` that keeps an imported function from being called as a method. */
function bare(typed: Node): Node {
  const node = withoutTypes(withoutWrapping(withoutTypes(typed)));
  return node.type === 'SequenceExpression' ? bare(node.expressions.at(-1) as Node) : node;
}

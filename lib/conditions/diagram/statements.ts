import { isObject } from '../../support/type-guards.js';
import { namesDeclaredBy } from '../source/names.js';
import type { FunctionNode, Node } from '../source/parse.js';
import type { Bindings } from './bindings.js';
import { Evaluation } from './evaluation.js';
import { UNKNOWN } from './side-effect-guard.js';

/** The expression that gives a function its value, and the statements before it. */
export function finalExpression({ body }: FunctionNode): { expression: Node; before: readonly Node[] } | undefined {
  if (body.type !== 'BlockStatement') return { expression: body, before: [] };
  const last = body.body.at(-1);
  return last?.type === 'ReturnStatement' && last.argument
    ? { expression: last.argument, before: body.body.slice(0, -1) }
    : undefined;
}

/** Gives the function's local variables the values that `statements` leave in them, unless those have a side effect. */
export function replay(statements: readonly Node[], bindings: Bindings): 'whole' | 'refused' | 'returned early' {
  if (statements.length === 0) return 'whole';
  const declared = statements.flatMap(namesDeclaredBy);
  const names = [...new Set([...bindings.locals.keys(), ...declared])];
  const text = statements.map((statement) => bindings.textOf(statement)).join(';\n');
  const all = bindings.close(`() => { ${text};\nreturn { locals: [${names.join(', ')}] }; }`, statements, declared);
  const outcome = all ? bindings.guard.run(all) : UNKNOWN;
  if (outcome === UNKNOWN) {
    bindings.assign(declared, UNKNOWN);
    if (statements.every((statement) => declare(statement, bindings))) return 'whole';
    bindings.assign(declared, UNKNOWN);
    return 'refused';
  }
  const locals = isObject(outcome) ? (outcome as { locals?: unknown }).locals : undefined;
  if (!locals) return 'returned early';
  bindings.assign(names, locals);
  return 'whole';
}

/** V8 refuses some calls that are known to be harmless, such as `toUpperCase`. Step by step, those can be made. */
function declare(statement: Node, bindings: Bindings): boolean {
  return (
    statement.type === 'VariableDeclaration' &&
    statement.declarations.every(({ id, init }) => {
      const evaluation = new Evaluation(bindings);
      bindings.bind([id], [init ? evaluation.evaluate(init) : undefined]);
      return evaluation.isComplete;
    })
  );
}

import { isReference } from '../../support/kinds.js';
import type { FunctionNode, Node } from '../source/parse.js';
import { type Bindings, namesDeclaredBy, namesIn } from './bindings.js';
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

/** Gives the function's local variables the values that `statements` leave in them, as far as those can be had. */
export function replay(statements: readonly Node[], bindings: Bindings): 'whole' | 'partly' | 'returned early' {
  if (statements.length === 0) return 'whole';
  const declared = statements.flatMap(namesDeclaredBy);
  const names = [...new Set([...bindings.locals.keys(), ...declared])];
  const text = statements.map((statement) => bindings.textOf(statement)).join(';\n');
  const all = bindings.close(`() => { ${text};\nreturn { locals: [${names.join(', ')}] }; }`, statements, declared);
  const outcome = all ? bindings.guard.run(all) : UNKNOWN;
  if (outcome === UNKNOWN) {
    bindings.assign(declared, UNKNOWN);
    return replayDeclarations(statements, bindings, declared);
  }
  const locals = isReference(outcome) ? (outcome as { locals?: unknown }).locals : undefined;
  if (!locals) return 'returned early';
  bindings.assign(names, locals);
  return 'whole';
}

function replayDeclarations(
  statements: readonly Node[],
  bindings: Bindings,
  declared: readonly string[],
): 'whole' | 'partly' {
  const evaluation = new Evaluation(bindings);
  const constants = new Set<string>();
  // A step that cannot be repeated may have changed any local variable that it mentions.
  const forget = (step: Node): void => {
    evaluation.isComplete = false;
    const mayChange = (name: string): boolean => !constants.has(name) || isReference(bindings.locals.get(name));
    bindings.assign(
      namesIn(step).filter((name) => declared.includes(name) && mayChange(name)),
      UNKNOWN,
    );
  };
  for (const statement of statements) {
    if (statement.type !== 'VariableDeclaration') {
      forget(statement);
      continue;
    }
    for (const { id, init } of statement.declarations) {
      const value = init ? evaluation.evaluate(init) : undefined;
      if (init && value === UNKNOWN) forget(init);
      bindings.bind([id], [value]);
      if (statement.kind === 'const') for (const name of namesDeclaredBy(id)) constants.add(name);
    }
  }
  return evaluation.isComplete ? 'whole' : 'partly';
}

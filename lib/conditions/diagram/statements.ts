// A condition with braces may have statements before its last `return`. They run again here, to find its local variables.

import { isObject } from '../../support/type-guards.js';
import { namesDeclaredBy } from '../source/names.js';
import type { FunctionNode, Node } from '../source/parse.js';
import type { Bindings } from './bindings.js';
import { Evaluation } from './evaluation.js';
import { UNKNOWN } from './side-effect-guard.js';

export interface SplitBody {
  /** All statements but the last `return`. */
  readonly statements: readonly Node[];
  readonly returned: Node;
}

/** Returns `undefined` if the function does not end by returning a value. */
export function splitBody({ body }: FunctionNode): SplitBody | undefined {
  if (body.type !== 'BlockStatement') return { statements: [], returned: body };
  const last = body.body.at(-1);
  if (last?.type !== 'ReturnStatement' || !last.argument) return undefined;
  return { statements: body.body.slice(0, -1), returned: last.argument };
}

/** `'refused'` means that a statement threw or has a side effect. The variables that the statements declare are then unknown. */
export type ReplayOutcome = 'completed' | 'refused' | 'returned early';

/** Runs `statements` again, and sets the locals in `bindings` to the values that they have afterwards. */
export function replay(statements: readonly Node[], bindings: Bindings): ReplayOutcome {
  if (statements.length === 0) return 'completed';
  const declaredNames = statements.flatMap(namesDeclaredBy);
  const localNames = [...new Set([...bindings.locals.keys(), ...declaredNames])];

  const code = statements.map((statement) => bindings.textOf(statement)).join(';\n');
  const returnLocals = `return { locals: [${localNames.join(', ')}] };`;
  const runAll = bindings.createFunction(`() => { ${code};\n${returnLocals} }`, statements, declaredNames);
  const result = runAll ? bindings.guard.run(runAll) : UNKNOWN;
  if (result === UNKNOWN) return replayStepByStep(statements, declaredNames, bindings);

  // A result that is not `{ locals }` comes from one of the user's own `return` statements.
  const localValues = isObject(result) ? (result as { locals?: unknown }).locals : undefined;
  if (!Array.isArray(localValues)) return 'returned early';
  bindings.assign(localNames, localValues);
  return 'completed';
}

/**
 * The second try, for statements that V8 has refused to run. V8 refuses some harmless calls, such as `toUpperCase`,
 * which an `Evaluation` can make. This way works only if every statement is a declaration.
 */
function replayStepByStep(
  statements: readonly Node[],
  declaredNames: readonly string[],
  bindings: Bindings,
): ReplayOutcome {
  bindings.markUnknown(declaredNames);
  for (const statement of statements) {
    const succeeded = replayDeclaration(statement, bindings);
    if (!succeeded) {
      bindings.markUnknown(declaredNames);
      return 'refused';
    }
  }
  return 'completed';
}

/** Returns whether `statement` declares variables whose values could all be evaluated. */
function replayDeclaration(statement: Node, bindings: Bindings): boolean {
  if (statement.type !== 'VariableDeclaration') return false;
  for (const { id, init } of statement.declarations) {
    const evaluation = new Evaluation(bindings);
    const value = init ? evaluation.evaluate(init) : undefined;
    bindings.bind([id], [value]);
    if (!evaluation.isComplete) return false;
  }
  return true;
}

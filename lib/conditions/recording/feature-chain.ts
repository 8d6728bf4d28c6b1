// Tells whether a call such as `.then(…)` belongs to a chain of blockspec's, and not to a promise or to supertest. It follows
// the chain backwards to its start, also through variables and through helper functions in the same file.

import { returnValuesOf } from '../source/expressions.js';
import { calleeName } from '../source/names.js';
import { type FunctionNode, isFunctionNode, type Node } from '../source/parse.js';
import { type Declarations, functionNameOf } from './declarations.js';

export type CallNode = Extract<Node, { type: 'CallExpression' }>;

export interface FeatureChain {
  /** The methods up to the call, such as `['given', 'when', 'then']`. */
  readonly methods: readonly string[];
  /** The module from which `feature` or `blocks` was imported, if that is known. */
  readonly module: string | undefined;
}

/** Returns the chain that ends in `lastCall`, if it is a chain of blockspec's. */
export function featureChainOf(lastCall: CallNode, declarations: Declarations): FeatureChain | undefined {
  const methods: string[] = [];
  const visited = new Set<Node>();
  let link: Node = lastCall;

  while (!visited.has(link)) {
    visited.add(link);
    const callee = calleeOf(link);
    if (!callee) break;

    const imported = declarations.importOf(callee);
    const isFeature = functionNameOf(callee, imported) === 'feature' && !declarations.isCreatedInFile(callee);
    // Another module's `blocks` may be blockspec's, exported again, or may be an unrelated function that returns a
    // promise. A label, as in `.then('label', …)`, shows that the call is not on a promise.
    const hasLabel = lastCall.arguments[0]?.type === 'Literal';
    const isBlocks = imported?.name === 'blocks' && (imported.module === 'blockspec' || hasLabel);
    if (isFeature || isBlocks) return { methods, module: imported?.module };

    const resolved = declarations.resolve(callee);
    if (resolved.type === 'MemberExpression' && !imported) {
      // This link is a method call, so the chain goes on in the object before the dot.
      methods.unshift(calleeName(resolved));
      link = declarations.resolve(resolved.object);
    } else if (isFunctionNode(resolved)) {
      // The chain goes on in what the helper function returns.
      const returned = returnValuesOf(resolved as FunctionNode).at(-1);
      link = declarations.resolve(returned ?? resolved);
    } else {
      break;
    }
  }

  // The start of the chain was not found, and may be in another file. So the names of the methods must decide.
  const earlierMethods = methods.slice(0, -1);
  const hasGivenOrWhen = earlierMethods.includes('given') || earlierMethods.includes('when');
  return hasGivenOrWhen && declarations.loadsModule('blockspec') ? { methods, module: undefined } : undefined;
}

/** A link of a chain is a call, or a tagged template such as a table after `.where`. */
function calleeOf(link: Node): Node | undefined {
  if (link.type === 'CallExpression') return link.callee;
  if (link.type === 'TaggedTemplateExpression') return link.tag;
  return undefined;
}

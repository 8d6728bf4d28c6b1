// Finds the functions in a file that blockspec will call as conditions: the bodies of blocks such as `then`, the arguments
// of helpers such as `verifyAll`, and the bodies of the steps inside any condition.

import { isCondition } from '../../model/grammar.js';
import { calleeName } from '../source/names.js';
import { type FunctionNode, isFunctionNode, type Node } from '../source/parse.js';
import { isStep } from '../source/step-calls.js';
import { Declarations, functionNameOf } from './declarations.js';
import { type CallNode, type FeatureChain, featureChainOf } from './feature-chain.js';

/** The methods that take the body of a block. */
const METHODS_WITH_BODY = new Set(['given', 'when', 'then', 'expect', 'and']);
/** The methods that decide what kind of block an `and` after them is. */
const BLOCK_KINDS = new Set(['given', 'when', 'then', 'expect', 'cleanup', 'include']);
/** For each helper, the index of the first argument that is a condition. */
const FIRST_CONDITION_INDEX = new Map([
  ['verifyAll', 0],
  ['eventually', 0],
  ['that', 0],
  ['verifyEach', 1],
  ['changes', 1],
]);

/** A call that adds a block to a feature, such as `.then(…)`. */
interface BlockCall {
  readonly call: CallNode;
  readonly chain: FeatureChain;
}

interface SpecFile {
  readonly declarations: Declarations;
  readonly blockCalls: readonly BlockCall[];
  /** blockspec, and each module that `feature` is imported from. A project may re-export blockspec from a module of its own. */
  readonly blockspecModules: ReadonlySet<string>;
}

/** Takes the calls, imports and declarations of a file. Returns its conditions, in the order in which they appear. */
export function findConditions(landmarks: readonly Node[]): FunctionNode[] {
  const calls = landmarks.filter((node) => node.type === 'CallExpression');
  const file = readSpecFile(landmarks, calls);
  const conditions = new Set<FunctionNode>();
  const addIfFunction = (argument: Node | undefined): void => {
    const node = argument && file.declarations.resolve(argument);
    if (node && isFunctionNode(node)) conditions.add(node as FunctionNode);
  };

  for (const { call, chain } of file.blockCalls) {
    if (mayEndInCondition(chain)) addIfFunction(call.arguments.at(-1));
  }
  for (const call of calls) {
    for (const argument of conditionArgumentsOf(call, file)) addIfFunction(argument);
  }
  for (const call of calls) {
    if (!isBlockspecStep(call, file)) continue;
    const isInCondition = [...conditions].some(
      (condition) => condition.start <= call.start && call.end <= condition.end,
    );
    if (isInCondition) addIfFunction(call.arguments[1]);
  }
  return [...conditions].toSorted((a, b) => a.start - b.start);
}

function readSpecFile(landmarks: readonly Node[], calls: readonly CallNode[]): SpecFile {
  const declarations = new Declarations(landmarks);
  const blockCalls: BlockCall[] = [];
  const blockspecModules = new Set(['blockspec']);
  for (const call of calls) {
    if (!METHODS_WITH_BODY.has(calleeName(call.callee))) continue;
    const chain = featureChainOf(call, declarations);
    if (!chain) continue;
    blockCalls.push({ call, chain });
    if (chain.module !== undefined) blockspecModules.add(chain.module);
  }
  return { declarations, blockCalls, blockspecModules };
}

function mayEndInCondition({ methods }: FeatureChain): boolean {
  const kind = methods.findLast((method) => BLOCK_KINDS.has(method)) ?? '';
  // An `and` after an `include` continues the last of the included blocks, whose kind is not known here. So the `and`
  // is treated as a condition. Recording a function that is not a condition does no harm.
  return isCondition(kind) || kind === 'include';
}

/** Returns the arguments that may be conditions, if `call` calls one of blockspec's helpers. */
function conditionArgumentsOf(call: CallNode, { declarations, blockCalls, blockspecModules }: SpecFile): Node[] {
  const imported = declarations.importOf(call.callee);
  const firstIndex = FIRST_CONDITION_INDEX.get(functionNameOf(call.callee, imported));
  if (firstIndex === undefined) return [];

  const conditionArguments = call.arguments.slice(firstIndex);
  if (imported) return blockspecModules.has(imported.module) ? conditionArguments : [];
  if (declarations.isCreatedInFile(call.callee)) return [];

  // The name is neither imported nor created in this file, so it may be a parameter, as `verifyAll` is here:
  //
  //   export function sharedFeatures({ feature, verifyAll }) { … }
  //
  // Such a name is assumed to be blockspec's helper if the call is inside a block of a feature.
  const isInBlock = blockCalls.some((block) => isAmongArguments(call, block.call));
  return isInBlock ? conditionArguments : [];
}

function isAmongArguments(node: Node, call: CallNode): boolean {
  return call.callee.end <= node.start && node.end <= call.end;
}

function isBlockspecStep(call: CallNode, { declarations, blockspecModules }: SpecFile): boolean {
  if (!isStep(call)) return false;
  const imported = declarations.importOf(call.callee);
  return imported?.name === 'step' && blockspecModules.has(imported.module);
}

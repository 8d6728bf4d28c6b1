import { isCondition } from '../../model/grammar.js';
import { calleeName } from '../source/names.js';
import { type FunctionNode, isFunctionNode, type Node, walk } from '../source/parse.js';
import { isStep } from '../source/written-steps.js';
import { valuesOf } from '../source/written.js';
import { Origins } from './origins.js';

type Call = Extract<Node, { type: 'CallExpression' }>;

const BLOCKS = new Set(['given', 'when', 'then', 'expect', 'cleanup', 'include']);
/** Where each helper's conditions start among its arguments. */
const HELPERS = new Map([
  ['verifyAll', 0],
  ['eventually', 0],
  ['that', 0],
  ['verifyEach', 1],
  ['changes', 1],
]);

/** The functions in a file that are handed to blockspec as conditions, in the order in which they stand. */
export function findConditions(program: Node): FunctionNode[] {
  const origins = new Origins(program);
  const calls: Call[] = [];
  walk(program, (node) => {
    if (node.type === 'CallExpression') calls.push(node);
  });

  // A project may hand blockspec's names on from a module of its own.
  const modules = new Set<string | undefined>(['blockspec']);
  const blocks = calls.flatMap((call) => {
    const chain = /^(?:given|when|then|expect|and)$/.test(calleeName(call.callee)) && chainUpTo(call, origins);
    if (!chain) return [];
    if (chain.module !== undefined) modules.add(chain.module);
    const kind = chain.methods.findLast((method) => BLOCKS.has(method)) ?? '';
    // What an `and` continues after an include is out of sight. Recording a body that is no condition does no harm.
    return { call, isCondition: isCondition(kind) || kind === 'include' };
  });

  const givenToHelper = (call: Call): Node[] => {
    const imported = origins.importOf(call.callee);
    const first = HELPERS.get(imported?.name ?? calleeName(call.callee).replace(/\d+$/, ''));
    if (first === undefined) return [];
    // A contract may get a helper as an argument too.
    const isInBlock = (): boolean =>
      blocks.some(({ call: block }) => block.callee.end <= call.start && call.end <= block.end);
    const isOurs = imported ? modules.has(imported.module) : !origins.isOwn(call.callee) && isInBlock();
    return isOurs ? call.arguments.slice(first) : [];
  };
  const given = [
    ...blocks.flatMap((block) => (block.isCondition ? block.call.arguments.slice(-1) : [])),
    ...calls.flatMap(givenToHelper),
  ];
  const conditions = new Set(given.map((node) => origins.resolve(node)).filter(isFunctionNode) as FunctionNode[]);
  for (const call of calls) {
    const { name, module } = (conditions.size > 0 && isStep(call) && origins.importOf(call.callee)) || {};
    const body = name === 'step' && modules.has(module) && call.arguments[1] && origins.resolve(call.arguments[1]);
    const isInside = (fn: Node): boolean => fn.start <= call.start && call.end <= fn.end;
    if (body && isFunctionNode(body) && [...conditions].some(isInside)) conditions.add(body as FunctionNode);
  }
  return [...conditions].toSorted((a, b) => a.start - b.start);
}

/** If `call` continues a feature: the methods called so far, and the module that `feature` came from. */
function chainUpTo(call: Call, origins: Origins): { methods: string[]; module?: string | undefined } | undefined {
  const methods: string[] = [];
  const seen = new Set<Node>();
  for (let node: Node = call; !seen.has(node);) {
    seen.add(node);
    if (node.type !== 'CallExpression' && node.type !== 'TaggedTemplateExpression') break;
    const typed: Node = node.type === 'CallExpression' ? node.callee : node.tag;
    const [callee, imported] = [origins.resolve(typed), origins.importOf(typed)];
    if ((imported?.name ?? calleeName(typed).replace(/\d+$/, '')) === 'feature' && !origins.isOwn(typed))
      return { methods, module: imported?.module };
    // Many a module has a function of that name, which may well give a promise.
    const isOurs = imported?.module === 'blockspec' || call.arguments[0]?.type === 'Literal';
    if (imported?.name === 'blocks' && isOurs) return { methods, module: imported.module };
    if (callee.type === 'MemberExpression' && !imported) {
      methods.unshift(calleeName(callee));
      node = origins.resolve(callee.object);
    } else if (isFunctionNode(callee)) node = origins.resolve(valuesOf(callee as FunctionNode).at(-1) ?? callee);
  }
  // In a spec file, a chain may start out of sight. Then only its words can tell it from a promise's, or supertest's.
  const hasOurWords = methods.slice(0, -1).some((method) => method === 'given' || method === 'when');
  return hasOurWords && origins.loads('blockspec') ? { methods } : undefined;
}

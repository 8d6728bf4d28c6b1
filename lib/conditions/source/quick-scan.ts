// Most conditions are one comparison, or a few assertions or declarations. This scan recognises those with regular
// expressions, so that a run with only such conditions never loads the parser (see docs/reference/performance.md).
//
// It is always safe for the scan to give up, because the function is then parsed. But if the scan does return a shape,
// the parser must find the same facts, which spec/conditions/quick-scan.spec.js checks. So a new fact or slip may need
// a new pattern in NEEDS_PARSER.

import { ASYNC_ASSERTION_WORD } from './assertions.js';
import { LOOKUP_METHODS } from './lookups.js';

/**
 * What a function is used for. 'declarations' is the callback of `interactions(...)`. A function with the role 'other'
 * is always parsed.
 */
export type Role = 'condition' | 'declarations' | 'other';

/**
 * - `call`: the function ends in a call or only asserts, so it may pass by returning `undefined`.
 * - `value`: the function computes its value with operators, as `a + b === 3` does.
 */
export type SimpleShape = 'call' | 'value';

/** `(a, b) =>`, `async () =>` or `a =>`. */
const ARROW_HEAD = /^(?:async\s*)?(?:\([^()]*\)|[\w$]+)\s*=>/;
const STRING_LITERAL = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"/g;
/** A compiler's way to call an imported function: `(0, chai.expect)`. It captures `expect`. */
const COMPILED_IMPORT = /\(0,\s*(?:[\w$]+\.)+([A-Za-z_$][\w$]*)\)/g;
const WORD_OPERATOR = /\s(?:in|instanceof)\s/g;

/** A body that matches one of these is left to the parser. In the body, each string has been replaced with `S`. */
const NEEDS_PARSER = [
  // Syntax that the scan cannot read: a comment, a regular expression, a template or an inner function.
  /[/`]|=>|\bfunction\b/i,
  // An async function that a compiler has rewritten.
  /async_?to|__a(?:waiter|sync)/i,
  // Parentheses that do not hold a call's arguments. They may hold a comma, which drops a value: `(a === 1, b)`.
  /(?:^|[^\w$)\]\s])\s*\(|\bawait\s*\(/,

  // The names that some fact or slip is about.
  /\b(?:every|some|filter|find\w*|forEach|map|all|Promise|catch)\b/i,
  /\b(?:matches\w*|should|not(?:Strict)?(?:Equal)?)\b/i,
  ASYNC_ASSERTION_WORD,
  // A step: `step(`, `testStep(` or `step2)(`.
  /step\d*\)?\(/i,
  // A negation: `!` but not `!==`.
  /!(?!=)/,

  // Checks that may always pass: `a === 1 || 2`, `list !== []` and `1 < a < 3`.
  /\|\|\s*(?:\d|true|S\b)/,
  /!==\s*[[{]/,
  /[<>][^&|]*[<>]/,
];
/** A literal in the place where an assertion expects its message, as in `assert.ok(total, 10)`, with no inner call. */
const LITERAL_AS_MESSAGE = /\b(?:ok|isOk|assert|default|expect)\d*\([^()]*,\s*(?:[\d[{]|true|false|null)[^()]*\)/;
/** `outlineOf` removes spaces, so `typeof x` would look like the name `typeofx`. These keywords need the parser. */
const KEYWORD = /\b(?:void|typeof|new|delete|return)\b/;

// The patterns below are for the outline of a body, which has no spaces and nothing inside its parentheses and
// brackets. For example, the outline of `expect(a).to.equal(b)` is `expect().to.equal()`.

/** Such as `await cart.items[].price()`. */
const CHAIN = String.raw`(?:await )?(?:[\w$]+|\(\))(?:\.[\w$]+|\(\)|\[\])*`;
const OPERATOR = String.raw`(?:[-+*]|[=!]==|[<>]=?|&&|\|\|)`;
/** Such as `expect().to.equal()` or `expect().to.be.true`. */
const EXPECT_CHAIN = String.raw`expect\d*\(\)(?:\.\w+(?:\(\))?)*\.(?:\w+\(\)|true|false|null|undefined|ok|empty)`;
/** `assert()`, or such as `assert.equal()`. */
const ASSERT_CALL = String.raw`assert(?:\.\w+)?\(\)`;
/** Such as `on().send().once()`, `onEvent().twice()` or `noOtherCalls()`. */
const DECLARATION = String.raw`on\(\)(?:\.[\w$]+|\(\))*\(\)|onEvent\(\)(?:\.\w+\(\))?|noOtherCalls\(\)`;

const ONE_CALL = new RegExp(String.raw`^${CHAIN}\(\)$`);
const ENDS_AT_EXPECT = /expect\d*\(\)$/;
const ENDS_AT_LOOKUP = new RegExp(String.raw`\.(?:${LOOKUP_METHODS.join('|')})\(\)$`);
const BLOCK_OF_ASSERTIONS = new RegExp(String.raw`^\{(?:(?:await )?(?:${EXPECT_CHAIN}|${ASSERT_CALL});?)+\}$`);
const CHAINS_WITH_OPERATORS = new RegExp(`^${CHAIN}(?:${OPERATOR}${CHAIN})+$`);
const ONLY_DECLARATIONS = new RegExp(String.raw`^\{?(?:(?:${DECLARATION});?)+\}?$`);

/**
 * The shape of a function that is too simple to have a slip or any other fact. Returns `undefined` if only the parser
 * can tell.
 */
export function simpleShapeOf(functionText: string, role: Role): SimpleShape | undefined {
  if (role === 'other') return undefined;
  const body = simplifiedBodyOf(functionText);
  if (!body || NEEDS_PARSER.some((pattern) => pattern.test(body))) return undefined;
  if (mayHaveLiteralAsMessage(body)) return undefined;

  const outline = outlineOf(body);
  if (role === 'declarations') return ONLY_DECLARATIONS.test(outline) ? 'call' : undefined;
  if (KEYWORD.test(functionText)) return undefined;
  const needsFactsOfLastCall = ENDS_AT_EXPECT.test(outline) || ENDS_AT_LOOKUP.test(outline);
  if (ONE_CALL.test(outline) && !needsFactsOfLastCall) return 'call';
  if (BLOCK_OF_ASSERTIONS.test(outline)) return 'call';
  if (CHAINS_WITH_OPERATORS.test(outline)) return 'value';
  return undefined;
}

/**
 * The body of an arrow function, with `S` for each string, the plain name for each compiled import, and `===` for `in`
 * and `instanceof`.
 */
function simplifiedBodyOf(functionText: string): string | undefined {
  const head = ARROW_HEAD.exec(functionText)?.[0];
  if (!head) return undefined;
  const body = functionText.slice(head.length);
  return body.replace(STRING_LITERAL, 'S').replace(COMPILED_IMPORT, ' $1').replace(WORD_OPERATOR, ' === ');
}

/** A line break that ends a statement with no semicolon, as in `expect(a).to.be.ok` followed by `expect(b)…`. */
const BREAK_BETWEEN_STATEMENTS = /(?<=[\w$)\]])\s*\n\s*(?=[\w$])/g;
const INNERMOST_PARENTHESES = /\([^()]*\)/g;
const INNERMOST_BRACKETS = /\[[^[\]]*\]/g;
// These characters are in no source code. They hold the place of a pair while the pairs around it are emptied.
const PARENTHESES_MARK = '\u0000';
const BRACKETS_MARK = '\u0001';

/** Looks at the calls from the innermost to the outermost, so that each literal is seen with the call that it belongs to. */
function mayHaveLiteralAsMessage(body: string): boolean {
  const hasSecondArgument = body.includes(',');
  if (!hasSecondArgument) return false;
  let remaining = body;
  let previous = '';
  while (remaining !== previous) {
    if (LITERAL_AS_MESSAGE.test(remaining)) return true;
    previous = remaining;
    remaining = remaining.replace(INNERMOST_PARENTHESES, PARENTHESES_MARK);
  }
  return false;
}

/**
 * Empties all parentheses and brackets, and removes all spaces but the one after `await`.
 * The outline of `expect(sum(a, b)).to.equal(list[0])` is `expect().to.equal()`.
 */
function outlineOf(body: string): string {
  const withSemicolons = body.replace(BREAK_BETWEEN_STATEMENTS, ';');
  let outline = withSemicolons.replace(/\s+/g, ' ').replace(/(?<!await) /g, '');
  let previous = '';
  while (outline !== previous) {
    previous = outline;
    outline = outline.replace(INNERMOST_PARENTHESES, PARENTHESES_MARK).replace(INNERMOST_BRACKETS, BRACKETS_MARK);
  }
  return outline.replaceAll(PARENTHESES_MARK, '()').replaceAll(BRACKETS_MARK, '[]');
}

// Cheap tests on a function's text that spare ordinary conditions the parser. They may raise a false alarm, which the
// parser then clears, but they never rule out a real fault.

import { UNFINISHED } from './assertions.js';

const STRING = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"/;
const COMMENT = /\/\/.*|\/\*[^]*?\*\//;
const FLAT_TEMPLATE = /`(?:[^`\\$]|\\.|\$(?!\{)|\$\{[\w$. ]*\})*`/;
const REGEX_ARGUMENT = /(?<=[(,]\s*)\/(?![/*])(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//;
const INERT = new RegExp([STRING, COMMENT, FLAT_TEMPLATE, REGEX_ARGUMENT].map((part) => part.source).join('|'), 'g');
const COMPARISON = /[=!]=|<|(?<!=)>|\binstanceof\b|\bin\b|!/;
const TOKEN = /=>|[=!]==?|[\w$]+|\S|\n/g;
const USES_ITS_VALUE = new Set(['return', 'const', 'let', 'var', 'throw']);
const TAKES_A_STATEMENT = new Set(['if', 'for', 'while']);
const PLAIN_CALL =
  /^(?:async)?\s*(?:\(\)|[\w$]+)\s*=>\s*(?:await\b)?\s*(?!void|await)(?:[\w$]+|\(\))(?:\s*\.[\w$]+|\(\))*\(\)$/;

/** The code without its strings and comments, or `undefined` if that takes a parser to tell. */
function skeleton(text: string): string | undefined {
  const code = text.replace(INERT, (inert) => (/^\/[/*]/.test(inert) ? '\n' : ' 0'));
  return /[`/]/.test(code) ? undefined : code;
}

export function mayDiscardComparison(text: string): boolean {
  if (!COMPARISON.test(text)) return false;
  if (text.includes('forEach')) return true;
  if (!/(?:=>|\)|\*\/|\/\/.*)\s*\{/.test(text)) return false;
  const code = skeleton(text);
  if (code === undefined) return true;

  // For each open bracket: is a value that is computed there put to use?
  const levels = [{ used: true, isBlock: false, endsHead: false }];
  let previous = '';
  for (const [token] of code.matchAll(TOKEN)) {
    const level = levels.at(-1);
    if (!level) return true;
    if (token === '{') levels.push({ used: false, isBlock: true, endsHead: false });
    else if (token === '(' || token === '[') {
      const isArguments = /^[\w$\]]|^\)/.test(previous) && !['else', 'do', 'await', 'void'].includes(previous);
      levels.push({ used: level.used || isArguments, isBlock: false, endsHead: TAKES_A_STATEMENT.has(previous) });
    } else if (token === '}' || token === ')' || token === ']') levels.pop();
    else if (level.isBlock && (token === ';' || token === '\n')) level.used = false;
    else if (USES_ITS_VALUE.has(token) && previous !== '.') level.used = true;
    else if (!level.used && token !== '=>' && COMPARISON.test(token)) return true;
    previous = token === ')' && level.endsHead ? ';' : token;
  }
  return false;
}

export function mayCheckNothing(text: string): boolean {
  if (/\.(?:every|some)\(\s*async\b/.test(text)) return true;
  if (text.includes('.should.')) return true;
  if (!text.includes('expect')) return false;
  const code = (skeleton(text) ?? text).replace(/\s+(?=[.(])/g, '');
  for (const { index, 0: start } of code.matchAll(/\bexpect\d*\)?\(/g)) {
    let end = afterBrackets(code, index + start.length);
    for (let isFirst = true; ; isFirst = false) {
      const [, chain = '', call] = /^((?:\.[\w$]+)*)(\()?/.exec(code.slice(end)) ?? [];
      if (!call && (chain === '' ? isFirst : UNFINISHED.test(chain.slice(chain.lastIndexOf('.') + 1)))) return true;
      if (!call) break;
      end = afterBrackets(code, end + chain.length + 1);
    }
  }
  return false;
}

/** Where the round bracket that is open at `start` has closed. */
function afterBrackets(code: string, start: number): number {
  let end = start;
  for (let depth = 1; depth > 0 && end < code.length; end++)
    depth += Number(code[end] === '(') - Number(code[end] === ')');
  return end;
}

/** False if the function surely gives `undefined` only as a call's value, or by returning nothing. */
export function mayReadUndefined(text: string): boolean {
  if (!text.includes('=>') && !text.includes('return')) return false;
  let code = skeleton(text);
  if (code === undefined) return true;
  const returns = code.includes('return');
  for (let before = ''; before !== code;) {
    before = code;
    code = code.replace(/\([^()]*\)/g, '\0');
  }
  code = code.replaceAll('\0', '()').trim();
  if (/^[^{]*(?:=>|\(\))\s*\{/.test(code)) return returns;
  return !PLAIN_CALL.test(code);
}

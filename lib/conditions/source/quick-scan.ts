import { PROMISED } from './assertions.js';

// Most conditions are one comparison, or a few assertions or declarations. This knows those, to spare them the parser.

const STRING = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"/g;
/** Whatever some fact is about, and what takes a parser to read: a comment, a RegExp, a template or an inner function. */
const NOT_PLAIN =
  /[/`]|=>|!(?!=)|\b(?:function|matches\w*|every|some|\w*step\d*(?=\)?\()|catch|not(?:Strict)?(?:Equal)?|filter|find\w*|forEach|map|all|should|Promise)\b|async_?to|__a(?:waiter|sync)/i;
/** A literal where a comparison may be missing, two orderings in a row, and a literal as an assertion's last argument. */
const MAY_ALWAYS_HOLD =
  /\|\|\s*(?:\d|true|S\b)|!==\s*[[{]|[<>][^&|]*[<>]|\b(?:ok|isOk|assert|default|expect)\d*\((?:[^()]|\([^]*\))*,\s*(?:[\d[{]|true|false|null)[^()]*\)(?:\.to|;|\s*\}?$)/;
/** How a compiler calls what was imported: `(0, chai.expect)(…)`. */
const IMPORTED = /\(0,\s*(?:[\w$]+\.)+([\w$]+)\)/g;
const HEAD = /^(?:async\s*)?(?:\([^()]*\)|[\w$]+)\s*=>/;
const CHAIN = String.raw`(?:await )?(?:[\w$]+|\(\))(?:\.[\w$]+|\(\)|\[\])*`;
const ASSERTION = String.raw`(?:await )?(?:expect\d*\(\)(?:\.\w+(?:\(\))?)*\.(?:\w+\(\)|true|false|null|undefined|ok|empty)|assert(?:\.\w+)?\(\))`;
const DECLARATION = String.raw`on\(\)(?:\.[\w$]+|\(\))*\(\)|noOtherCalls\(\)`;
const SHAPES = {
  call: new RegExp(String.raw`^(?!.*expect\d*\(\)$)${CHAIN}\(\)$|^\{(?:(?:${ASSERTION});?)+\}$`),
  value: new RegExp(String.raw`^${CHAIN}(?:(?:[-+*]|[=!]==|[<>]=?|&&|\|\|)${CHAIN})+$`),
  declarations: new RegExp(String.raw`^\{?(?:(?:${DECLARATION});?)+\}?$`),
};

/** What a function is for. The rules about any `other`, such as the predicate of `changes`, always need the parser. */
export type Role = 'condition' | 'declarations' | 'other';

/** Whether `text` surely has no fact but that it gives a call's value, or another. `undefined` if only the parser can tell. */
export function plainShapeOf(text: string, role: Role): 'call' | 'value' | undefined {
  const head = HEAD.exec(text)?.[0];
  let code = head && text.slice(head.length).replace(STRING, 'S').replace(IMPORTED, ' $1');
  if (!code || role === 'other' || NOT_PLAIN.test(code) || PROMISED.test(code) || MAY_ALWAYS_HOLD.test(code))
    return undefined;
  // A comma between brackets that are no call's would drop what is left of it.
  if (/(?:^|[^\w$)\]\s])\s*\(/.test(code) || /\bawait\s*\(/.test(code)) return undefined;
  code = code.replace(/\s+/g, ' ').replace(/(?<!await) /g, '');
  for (let before = ''; before !== code;)
    [before, code] = [code, code.replace(/\([^()]*\)/g, '\0').replace(/\[[^[\]]*\]/g, '\u0001')];
  code = code.replaceAll('\0', '()').replaceAll('\u0001', '[]');
  if (role === 'declarations') return SHAPES.declarations.test(code) ? 'call' : undefined;
  if (/\b(?:void|typeof|new|delete|return)\b/.test(text)) return undefined;
  return SHAPES.call.test(code) ? 'call' : SHAPES.value.test(code) ? 'value' : undefined;
}

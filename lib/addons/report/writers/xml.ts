import { unicodeEscape } from '../../../support/words.js';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
/** Matches a character that XML 1.0 cannot hold even as a character reference, such as NUL or a lone surrogate. */
const FORBIDDEN_CHARACTER = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

type Attributes = Record<string, string | number | undefined>;

/** An attribute whose value is `undefined` is left out. `content` is XML, so any text in it must be escaped already. */
export function xmlElement(name: string, attributes: Attributes, content: string = ''): string {
  let tag = name;
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) tag += ` ${key}="${escapeAttribute(String(value))}"`;
  }
  return content ? `<${tag}>${content}</${name}>` : `<${tag}/>`;
}

export function escapeXml(text: string): string {
  const validText = text.replace(FORBIDDEN_CHARACTER, unicodeEscape);
  return validText.replace(/[&<>"]/g, (character) => ENTITIES[character] ?? character);
}

/**
 * A parser would turn a bare tab or line break in an attribute into a space. So those become references, such as
 * `&#10;`.
 */
function escapeAttribute(text: string): string {
  return escapeXml(text).replace(/[\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

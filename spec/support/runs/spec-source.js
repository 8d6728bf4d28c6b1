// Turns a spec that a test wrote inline into the text of a file.

import * as blockspec from 'blockspec';

/** The text between the outer braces of a function. */
export function bodyOf(fn) {
  const source = String(fn);
  return source.slice(source.indexOf('{') + 1).replace(/\}$/, '');
}

/** The text of a file. Text stays as it is. A function stands for its body with the prelude, so the body starts on line 2. */
export function sourceOf(content, logChannel = '') {
  if (typeof content !== 'function') return content;
  return withPrelude(bodyOf(content), logChannel);
}

/**
 * Lets `body` use blockspec's names, `expect`, `assert`, `fs`, `sinon`, `sleep(ms)`, `never()` and `log(value)`. The prelude
 * has no line break, so it moves no line. `logChannel` tells this file's log from those of other files in the same run.
 */
export function withPrelude(body, logChannel = '') {
  const blockspecNames = Object.keys(blockspec).join(', ');
  // sinon is slow to load, so only a spec that uses it imports it.
  const usesSinon = /\bsinon\./.test(body);
  const prelude = [
    `import { ${blockspecNames} } from 'blockspec';`,
    "import { expect } from 'chai';",
    "import assert from 'node:assert';",
    "import * as fs from 'node:fs';",
    usesSinon ? "import sinon from 'sinon';" : '',
    "import { setTimeout as sleep } from 'node:timers/promises';",
    'const never = () => new Promise(() => {});',
    `const log = (value) => fs.appendFileSync('log.jsonl', JSON.stringify(['${logChannel}', value]) + '\\n');`,
  ];
  return prelude.join(' ') + body;
}

// The files that `blockspec init` writes.

export type Language = 'ts' | 'js';

const CONFIGURE_CALL = "configure({ strict: 'all', forgetCalls: true, restoreSpies: true });";

/** It is a comment, because a `where` after the blocks must work from the start, as it does in the first spec. */
const CLOSED_SETTING = `
// With these lines, a misspelt variable does not compile. Each where must then come first, or follow feature<Row>(name).
// declare module 'blockspec' {
//   interface Types { closed: true }
// }
`;

function importOf(name: string, isCommonJs: boolean): string {
  return isCommonJs ? `const { ${name} } = require('blockspec');` : `import { ${name} } from 'blockspec';`;
}

export function setupFile(language: Language, isCommonJs: boolean): string {
  const closedSetting = language === 'ts' ? CLOSED_SETTING : '';
  return `${importOf('configure', isCommonJs)}

// A test that passes but looks wrong fails, with the reason. A double that tests share starts each with no calls.
// A spy that a plain test or a beforeEach hook makes is put back after that test.
${CONFIGURE_CALL}
${closedSetting}`;
}

/** Returns the lines to add to a set-up file that is there already. */
export function setupLines(isCommonJs: boolean): string {
  return `${importOf('configure', isCommonJs)}\n${CONFIGURE_CALL}`;
}

export function specFile(language: Language, isCommonJs: boolean): string {
  const emptyStack = language === 'ts' ? 'new Array<string>()' : '[]';
  return `${importOf('feature', isCommonJs)}

feature('pushing #item')
  .given('an empty stack', () => ({ stack: ${emptyStack} }))
  .when('#item is pushed', ({ stack, item }) => stack.push(item))
  .then('it is on top', ({ stack, item }) => stack.at(-1) === item)
  .where([{ item: 'a plate' }, { item: 'a cup' }]);
`;
}

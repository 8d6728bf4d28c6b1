// .mocharc.cjs requires this file. It makes every doubt fail a typed feature, as it does in a project from `blockspec init`.
//
// configure() would apply to the .js tests too, and some of those look at the warning that a doubt prints.

const outerSetting = process.env.BLOCKSPEC_STRICT;

exports.mochaHooks = {
  beforeEach() {
    if (this.currentTest.file?.endsWith('.ts')) process.env.BLOCKSPEC_STRICT = 'all';
  },

  afterEach() {
    if (outerSetting === undefined) delete process.env.BLOCKSPEC_STRICT;
    else process.env.BLOCKSPEC_STRICT = outerSetting;
  },
};

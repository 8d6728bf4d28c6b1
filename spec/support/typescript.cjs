// .mocharc.cjs requires this file. It teaches require() to compile our own .ts files.
//
// tsx would also rewrite the .js tests. Many of those turn a function into the text of a spec, and need that text as typed.

const { readFileSync } = require('node:fs');

require.extensions['.ts'] = (module, file) => {
  const { transformSync } = require('esbuild');
  const { code } = transformSync(readFileSync(file, 'utf8'), {
    loader: 'ts',
    format: 'cjs',
    target: 'node20',
    sourcefile: file,
    sourcemap: 'inline',
  });
  // Node keeps the maps only of files that it loads while this is on.
  process.setSourceMapsEnabled(true);
  module._compile(code, file, 'commonjs');
};

// Writes the text of a feature with the mocks `a` and `b`, for a matrix of interactions. Every argument is code:
//
//   interactionCase('a.run(1)', 'on(a).run(_).once()')

/** The feature's `when` makes `calls`. It has one `then` for each of `thens`, with those interactions. */
export function interactionCase(calls, ...thens) {
  return stubbedCase('', calls, ...thens);
}

/** Works like `interactionCase`, with the declarations `stubs` in the feature's `given`. */
export function stubbedCase(stubs, calls, ...thens) {
  const thenBlocks = thens.map(
    (declarations, index) => `.then('step ${index + 1}', interactions(({ a, b }) => { ${declarations}; }))`,
  );
  const ending = thens.length > 0 ? ';' : '.then(notThrown());';

  // Tests assert the lines that messages name. The prelude has line 1, so the first `then` is on line 5.
  const lines = [
    '',
    "feature('f').given(() => ({ a: mock('a'), b: mock('b') }))",
    `.and('stubs', ({ a, b }) => { ${stubs}; })`,
    `.when(async ({ a, b }) => { ${calls}; })`,
    ...thenBlocks,
    ending,
  ];
  return lines.join('\n');
}

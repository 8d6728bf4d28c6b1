/** A feature with the mocks `a` and `b`, whose `when` makes `calls`, and which has one `then` for each of `thens`. */
export function interactionCase(calls, ...thens) {
  return stubbedCase('', calls, ...thens);
}

export function stubbedCase(stubs, calls, ...thens) {
  return [
    '',
    "feature('f').given(() => ({ a: mock('a'), b: mock('b') }))",
    `.and('stubs', ({ a, b }) => { ${stubs}; })`,
    `.when(async ({ a, b }) => { ${calls}; })`,
    ...thens.map(
      (declarations, index) => `.then('step ${index + 1}', interactions(({ a, b }) => { ${declarations}; }))`,
    ),
    thens.length > 0 ? ';' : '.then(notThrown());',
  ].join('\n');
}

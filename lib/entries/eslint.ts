// The entry point for `import blockspec from 'blockspec/eslint'`.

/** A flat config for spec files. It only turns rules off, so it needs no plugin. Put it after your other configs. */
const config: { name: string; files: string[]; rules: Record<string, 'off'> } = {
  name: 'blockspec',
  files: ['**/*.{spec,test}.{js,cjs,mjs,jsx,ts,cts,mts,tsx}'],
  rules: {
    // A feature has a then(), but is no promise.
    'promise/always-return': 'off',
    'promise/catch-or-return': 'off',
    'promise/no-nesting': 'off',
    'promise/prefer-await-to-then': 'off',
    'promise/prefer-catch': 'off',
    'unicorn/prefer-top-level-await': 'off',
    '@typescript-eslint/use-unknown-in-catch-callback-variable': 'off',
    // A chain that ends in .where`...` is a whole statement.
    'no-unused-expressions': 'off',
    '@typescript-eslint/no-unused-expressions': 'off',
    // A feature is declared where an it() would be.
    'mocha/no-setup-in-describe': 'off',
    // A block may return the result of a void call, and a double's method is a spy to assert on.
    '@typescript-eslint/no-confusing-void-expression': 'off',
    '@typescript-eslint/unbound-method': 'off',
    // The columns are `any` unless where() comes first, or the feature names its rows' type.
    '@typescript-eslint/no-unsafe-argument': 'off',
    '@typescript-eslint/no-unsafe-assignment': 'off',
    '@typescript-eslint/no-unsafe-call': 'off',
    '@typescript-eslint/no-unsafe-member-access': 'off',
    '@typescript-eslint/no-unsafe-return': 'off',
  },
};

export default config;

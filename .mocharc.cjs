module.exports = {
  // Most tests start Mocha in a subprocess, hence the long timeout.
  timeout: 120_000,
  slow: 5000,
  require: ['./spec/support/fresh-build.cjs', './spec/support/typescript.cjs', './spec/support/strict-features.cjs'],
};

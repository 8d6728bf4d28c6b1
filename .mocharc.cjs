// Most tests start Mocha in a subprocess, hence the long timeout.
module.exports = { timeout: 120_000, slow: 5000, require: ['./spec/support/fresh-build.cjs'] };

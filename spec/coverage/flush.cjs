// Mocha may kill a worker before it has written its coverage.
exports.mochaHooks = { afterAll: () => require('node:v8').takeCoverage() };

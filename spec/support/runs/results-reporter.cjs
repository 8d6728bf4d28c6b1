const { writeFileSync } = require('node:fs');

/** A reporter that writes each test, and each hook that failed, to results.json. */
module.exports = class ResultsReporter {
  constructor(runner) {
    const results = [];
    runner.on('pass', (test) => results.push(resultOf(test, 'passed')));
    runner.on('pending', (test) => results.push(resultOf(test, 'pending')));
    runner.on('fail', (test, error) => results.push(resultOf(test, 'failed', error)));
    runner.on('end', () => writeFileSync('results.json', JSON.stringify(results)));
  }
};

function resultOf(test, state, error) {
  return {
    state,
    type: test.type,
    title: test.title,
    path: test.titlePath(),
    file: test.file ?? test.parent?.file,
    // An error's name, message and stack are not enumerable, so JSON would leave them out.
    error: error && { ...error, name: error.name, message: error.message, stack: error.stack },
  };
}

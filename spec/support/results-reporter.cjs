const { writeFileSync } = require('node:fs');

/** Writes what Mocha reported to results.json. */
module.exports = class ResultsReporter {
  constructor(runner) {
    const results = [];
    const add = (state) => (test, error) =>
      results.push({
        state,
        type: test.type,
        title: test.title,
        path: test.titlePath(),
        file: test.file ?? test.parent?.file,
        error: error && { ...error, name: error.name, message: error.message, stack: error.stack },
      });
    runner.on('pass', add('passed')).on('pending', add('pending')).on('fail', add('failed'));
    runner.on('end', () => writeFileSync('results.json', JSON.stringify(results)));
  }
};

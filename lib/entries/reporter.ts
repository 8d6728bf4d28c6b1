// The entry point for `mocha --reporter blockspec/reporter`. Mocha loads a reporter with require().

import './add-ons.js';

export { Reporter as default, Reporter as 'module.exports' } from '../addons/report/mocha-reporter.js';

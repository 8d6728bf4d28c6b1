// The entry point for `mocha --reporter blockspec/reporter`. Mocha loads a reporter with require().

import './add-ons.js';
import { Reporter } from '../addons/report/mocha-reporter.js';
import { setOwnReporter } from '../addons/report/old-reports.js';
import { observeMocha } from '../mocha/run/observe.js';

// Mocha's command loads its reporter before any spec file. So the old reports are removed in time, also without the plugin.
setOwnReporter(Reporter);
observeMocha();

export { Reporter as default, Reporter as 'module.exports' };

// The one list of add-ons. To remove an add-on, delete its folder, its line here, its exports and its types.
//
// Hooks are called in the order of the list, and it matters in four places:
// - rerun sees all of a feature's rows, so it comes before select;
// - snapshots must know whether select has failed the run, so snapshots comes after select;
// - a report notes the rows that are selected, so reportAddOn comes after rerun and select;
// - a probe waits for its locks like any iteration, so probe wraps locks.

import { changed } from '../addons/changed/changed.js';
import { failing } from '../addons/failing/failing.js';
import { generated } from '../addons/generated/generated.js';
import { leaks } from '../addons/leaks/leaks.js';
import { locks } from '../addons/locks/locks.js';
import { probe } from '../addons/probe/probe.js';
import { repeat } from '../addons/repeat/repeat.js';
import { reportAddOn } from '../addons/report/report.js';
import { rerun } from '../addons/rerun/rerun.js';
import { rollup } from '../addons/rollup/rollup.js';
import { select } from '../addons/select/select.js';
import { snapshots } from '../addons/snapshots/snapshots.js';
import { stepwise } from '../addons/stepwise/stepwise.js';
import { workerResources } from '../addons/worker-resources/worker-resources.js';
import { type AddOn, installAddOns } from '../mocha/add-on.js';

export const ADD_ONS: readonly AddOn[] = [
  changed,
  rerun,
  select,
  repeat,
  stepwise,
  failing,
  rollup,
  generated,
  snapshots,
  reportAddOn,
  probe,
  locks,
  workerResources,
  leaks,
];

installAddOns(ADD_ONS);

import { type Settings, settings } from '../context/settings.js';
import { misuse } from '../model/errors.js';
import {
  BOOLEAN,
  checkDoubtNames,
  checkOptions,
  NAMES,
  type Rule,
  TEXT,
  WHOLE_NUMBER,
} from '../values/check-options.js';
import { type Declaration, declareOnce } from './repeated.js';

const STRICT: Rule = ["true, false or 'all'", (value) => typeof value === 'boolean' || value === 'all'];

/**
 * Sets options for the whole run. It belongs in a module that Mocha loads with `--require`.
 *
 * @example configure({ optInTags: ['deployment'] });
 */
export function configure(options: Settings): void {
  declareOnce(configure, (isReload) => apply(options, isReload));
}

function apply(options: Settings, isReload: boolean): Declaration<void> {
  if (settings.locked && !isReload) {
    throw misuse(
      'configure() was called after the first feature, so it would apply to only a part of the run. ' +
        'Call it in a module that Mocha loads with --require.',
    );
  }
  const rules = {
    maxRows: WHOLE_NUMBER,
    tags: TEXT,
    optInTags: NAMES,
    strict: STRICT,
    allow: NAMES,
    forgetCalls: BOOLEAN,
  };
  const checked = checkOptions('configure()', options, rules);
  checkDoubtNames('The option allow of configure()', checked.allow ?? []);
  const names = Object.keys(checked) as (keyof Settings)[];
  const before = Object.fromEntries(names.map((name) => [name, settings[name]]));
  Object.assign(settings, checked);
  return { value: undefined, withdraw: () => Object.assign(settings, before) };
}

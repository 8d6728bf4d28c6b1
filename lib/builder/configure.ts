import { type Settings, settings } from '../context/settings.js';
import { misuse } from '../model/errors.js';
import {
  BOOLEAN,
  checkDoubtNames,
  checkOptions,
  FUNCTION,
  NAMES,
  type Rule,
  TEXT,
  WHOLE_NUMBER,
} from '../values/check-options.js';
import { declareOnce } from './declare-once.js';

const STRICT: Rule = ["true, false or 'all'", (value) => typeof value === 'boolean' || value === 'all'];

const OPTION_RULES = {
  maxRows: WHOLE_NUMBER,
  tags: TEXT,
  optInTags: NAMES,
  strict: STRICT,
  allow: NAMES,
  forgetCalls: BOOLEAN,
  restoreSpies: BOOLEAN,
  print: FUNCTION,
};

/**
 * Sets options for the whole run. It belongs in a module that Mocha loads with `--require`.
 *
 * @example configure({ optInTags: ['deployment'] });
 */
export function configure(options: Settings): void {
  declareOnce(configure, ({ isReload }) => {
    // The first feature locks the settings. But a module that `--watch` loads again may repeat its call of configure().
    if (settings.locked && !isReload) {
      throw misuse(
        'configure() was called after the first feature, so it would apply to only a part of the run. ' +
          'Call it in a module that Mocha loads with --require.',
      );
    }
    return { value: undefined, undo: applySettings(options) };
  });
}

/** Returns a function that restores the previous settings. */
function applySettings(options: Settings): () => void {
  const checked = checkOptions('configure()', options, OPTION_RULES);
  checkDoubtNames('The option allow of configure()', checked.allow ?? []);
  const names = Object.keys(checked) as (keyof Settings)[];
  const previous = Object.fromEntries(names.map((name) => [name, settings[name]]));
  Object.assign(settings, checked);
  return () => {
    Object.assign(settings, previous);
  };
}

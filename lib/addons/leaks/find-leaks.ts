// The hooks of `--find=leaks`: when tracing begins, and when its list is printed.

import { atExit } from '../../context/exit.js';
import { settings } from '../../context/settings.js';
import type { RunContext, RunHooks } from '../../mocha/add-on.js';
import { noop } from '../../support/functions.js';
import { warn } from '../../support/stderr.js';
import { paragraphs } from '../../support/words.js';
import { formatLeaks } from './leak-list.js';
import { lookAfterGap } from './open-handles.js';
import { type Leak, Tracer } from './tracer.js';

/** What closes within this many milliseconds after the run is no leak. */
const TIME_TO_CLOSE = 1000;

const EXIT_NOTE = 'Under --exit nothing has time to close, so some of these may be closing. To be sure, add --no-exit.';
const PLUGIN_NOTE = 'With --require blockspec/plugin, tracing begins before the first spec file loads.';
const UNKNOWN_HOLDER =
  'The process has not exited, but no timer, server, socket, child process or watcher holds it. The cause may be a ' +
  'native add-on, a file operation that never ends, or a worker thread that was started before tracing began.';

/** In a watch, the next run may begin before the list of the last one has been printed. */
let endLastSearch = noop;

export function findLeaks(run: RunContext): RunHooks {
  let search = new Search(run);
  if (run.loadingFile !== undefined) search.tracer.openers.enterFile(run.loadingFile);
  run.root.on('pre-require', (_context, file) => search.tracer.openers.enterFile(file));

  return {
    beforeStart() {
      // Mocha may run the same suites again.
      if (search.isRunOver) search = new Search(run);
      search.tracer.openers.enterGlobalSetup();
    },
    runStarted: (runner) => search.tracer.openers.follow(runner),
    runOver: () => search.listSoon(),
  };
}

/** The search for the leaks of one run. */
class Search {
  readonly tracer: Tracer;
  isRunOver = false;
  readonly #run: RunContext;
  #hasEnded = false;

  constructor(run: RunContext) {
    endLastSearch();
    endLastSearch = () => this.#end(this.isRunOver ? this.#describe(this.#leaks()) : undefined);
    this.#run = run;
    this.tracer = new Tracer();
  }

  /**
   * The search never holds the process itself. Even under --exit it does not wait, because a leftover that threw in that
   * time would fail a run which passes without the option.
   */
  listSoon(): void {
    this.isRunOver = true;
    const { watch, exit } = this.#run.mochaOptions;
    const listNow = (): void => this.#end(this.#describe(this.#leaks()));
    if (exit && !watch) {
      listNow();
      return;
    }
    const listIfHeld = (): void => {
      const report = (leaks: Leak[]): void => this.#end(leaks.length > 0 ? this.#describe(leaks) : UNKNOWN_HOLDER);
      lookAfterGap(() => this.#leaks(), report);
    };
    setTimeout(watch ? listNow : listIfHeld, TIME_TO_CLOSE).unref();
    if (!watch) atExit(listNow);
  }

  #leaks(): Leak[] {
    const leaks = this.tracer.leaks();
    // In a watch, what no code of this run has opened is Mocha's own, or was listed after an earlier run.
    return this.#run.mochaOptions['watch'] ? leaks.filter(({ trace }) => trace?.opener) : leaks;
  }

  #describe(leaks: readonly Leak[]): string {
    const { watch, exit } = this.#run.mochaOptions;
    if (leaks.length === 0) return watch ? 'This run has left nothing open.' : 'Nothing holds the process.';
    const hasUntraced = leaks.some(({ trace }) => !trace?.opener);
    return paragraphs(
      watch ? 'This run has left these open:' : 'The run has ended, but these hold the process:',
      formatLeaks(leaks),
      hasUntraced && !settings.hasPlugin && PLUGIN_NOTE,
      Boolean(exit) && !watch && EXIT_NOTE,
    );
  }

  /** Only the first call counts. */
  #end(message: string | undefined): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    this.tracer.stop();
    if (message !== undefined) warn(message, '\n');
  }
}

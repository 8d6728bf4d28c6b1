import type { SinonSandbox } from 'sinon';
import { recordMisuse, type RunningIteration } from '../../context/current.js';
import { iterationSandbox } from '../../mocks/doubles/iteration-sandbox.js';
import { namedError, withKind } from '../../model/errors.js';
import type { Block, BlockResult, FeatureInfo, Iteration, SpecInfo } from '../../model/events.js';
import { isFunction } from '../../support/type-guards.js';
import { show } from '../../values/printing/print.js';
import type { Outcome } from './outcome.js';
import type { Attempt } from './plan.js';
import type { Releases } from './releases.js';
import type { StepLog } from './step-log.js';
import type { Trail } from './trail.js';
import type { Watchdog } from './watchdog.js';

interface Viewed extends RunningIteration {
  readonly attempt: Attempt;
  readonly outcome: Outcome;
  readonly trail: Trail;
  readonly releases: Releases;
  readonly watchdog: Watchdog;
  readonly steps: StepLog | undefined;
}

/** The face that an iteration shows to users. Its methods are getters, so that they can be destructured. */
export class IterationView implements Iteration {
  static readonly #NAME_ON_DEMAND = {
    enumerable: true,
    get(this: IterationView): string {
      return this.#run.attempt.titled.name;
    },
  };

  declare readonly name: string;
  readonly index: number;
  readonly data: Iteration['data'];
  readonly attempt: number;
  readonly tags: readonly string[];
  readonly feature: FeatureInfo;
  readonly spec: SpecInfo | undefined;
  readonly #run: Viewed;

  constructor(run: Viewed) {
    const { titled, row, number, plan } = run.attempt;
    if (row.generated) Object.defineProperty(this, 'name', IterationView.#NAME_ON_DEMAND);
    else this.name = titled.name;
    this.index = row.index;
    this.data = row.values;
    this.attempt = number;
    this.tags = row.marks?.tags ? [...new Set([...plan.tags, ...row.marks.tags])] : plan.tags;
    this.feature = plan.feature.info;
    this.spec = this.feature.spec;
    this.#run = run;
  }

  get isProbe(): boolean {
    return this.#run.attempt.isProbe === true;
  }

  get block(): Block | undefined {
    return this.#run.trail.block;
  }

  get error(): unknown {
    return this.#run.outcome.error;
  }

  get failedBlock(): BlockResult | undefined {
    return this.#run.trail.failedBlock;
  }

  get signal(): AbortSignal {
    return this.#run.watchdog.signal;
  }

  get sandbox(): SinonSandbox {
    return (this.#run.releases.sandbox ??= iterationSandbox(this.#running('sandbox')));
  }

  get defer(): Iteration['defer'] {
    return (action) => {
      if (!isFunction(action))
        throw recordMisuse(`defer() needs a function, as in defer(() => file.close()), but got ${show(action)}.`);
      this.#running('defer()').releases.deferred.push(action);
    };
  }

  get attach(): Iteration['attach'] {
    return (name, content, mediaType) => {
      const isText = typeof content === 'string';
      if (
        typeof name !== 'string' ||
        !(isText || content instanceof Uint8Array) ||
        typeof (mediaType ?? '') !== 'string'
      ) {
        throw recordMisuse(
          `attach() needs a name and a string or bytes, but got ${show(name)} and ${show(content)}. ` +
            "For an object use attach('name', JSON.stringify(value), 'application/json').",
        );
      }
      const run = this.#running('attach()');
      const step = run.steps?.current?.step;
      run.outcome.attachments.push({
        name,
        content: isText ? content : Buffer.from(content),
        mediaType: mediaType ?? (isText ? 'text/plain' : 'application/octet-stream'),
        blockIndex: run.trail.block?.index,
        ...(step && { step }),
      });
    };
  }

  get skip(): Iteration['skip'] {
    return (reason) => {
      this.#running('skip()').outcome.skipped(reason);
      throw withKind(namedError('Skipped', reason ?? 'The iteration was skipped.'), 'skip');
    };
  }

  #running(what: string): Viewed {
    if (!this.#run.ended) return this.#run;
    throw recordMisuse(`${what} was used after its iteration, "${this.name}", had ended. Await the code that uses it.`);
  }
}

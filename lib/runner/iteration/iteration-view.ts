import type { SinonSandbox } from 'sinon';
import { recordMisuse, type RunningIteration } from '../../context/current.js';
import { createIterationSandbox } from '../../mocks/iteration/sandbox.js';
import { namedError, withKind } from '../../model/errors.js';
import type { Block, BlockResult, FeatureInfo, Iteration, SpecInfo } from '../../model/events.js';
import { type Dictionary, isFunction } from '../../support/type-guards.js';
import { show } from '../../values/printing/print.js';
import { checkAttachmentSize } from './attachment-size.js';
import type { Outcome } from './outcome.js';
import type { Attempt } from './plan.js';
import type { Releases } from './releases.js';
import type { StepLog } from './step-log.js';
import type { Trail } from './trail.js';
import type { Watchdog } from './watchdog.js';

/** What the view needs of an `IterationRun`. Importing that class would make a circle. */
interface ViewedRun extends RunningIteration {
  readonly attempt: Attempt;
  readonly outcome: Outcome;
  readonly trail: Trail;
  readonly releases: Releases;
  readonly watchdog: Watchdog;
  readonly steps: StepLog | undefined;
}

/** The public `Iteration`. Its methods are getters that return functions, so that users can destructure them. */
export class IterationView implements Iteration {
  /** A getter for `name`. The name of a generated row is slow to make, and is seldom read. */
  static readonly #LAZY_NAME = {
    enumerable: true,
    get(this: IterationView): string {
      return this.#run.attempt.titled.name;
    },
  };

  /** The constructor defines this, as a value or as a getter. */
  declare readonly name: string;
  readonly index: number;
  readonly data: Iteration['data'];
  readonly attempt: number;
  readonly tags: readonly string[];
  readonly feature: FeatureInfo;
  readonly spec: SpecInfo | undefined;
  readonly #run: ViewedRun;

  constructor(run: ViewedRun) {
    const { titled, row, number, plan } = run.attempt;
    if (row.generated) Object.defineProperty(this, 'name', IterationView.#LAZY_NAME);
    else this.name = titled.name;
    this.index = row.index;
    this.data = row.values;
    this.attempt = number;
    const rowTags = row.marks?.tags;
    this.tags = rowTags ? [...new Set([...plan.tags, ...rowTags])] : plan.tags;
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

  get context(): Dictionary {
    return this.#run.attempt.context();
  }

  get sandbox(): SinonSandbox {
    const { releases } = this.#run;
    releases.sandbox ??= createIterationSandbox(this.#liveRun('sandbox'));
    return releases.sandbox;
  }

  get defer(): Iteration['defer'] {
    return (action) => {
      if (!isFunction(action))
        throw recordMisuse(`defer() needs a function, as in defer(() => file.close()), but got ${show(action)}.`);
      this.#liveRun('defer()').releases.deferred.push(action);
    };
  }

  get attach(): Iteration['attach'] {
    return (name, content, mediaType) => {
      checkAttachment(name, content, mediaType);
      checkAttachmentSize(name, content);
      const run = this.#liveRun('attach()');
      const isText = typeof content === 'string';
      const defaultMediaType = isText ? 'text/plain' : 'application/octet-stream';
      const step = run.steps?.current?.step;
      run.outcome.attachments.push({
        name,
        // Bytes are copied, as the caller may use its buffer again.
        content: isText ? content : Buffer.from(content),
        mediaType: mediaType ?? defaultMediaType,
        blockIndex: run.trail.block?.index,
        ...(step && { step }),
      });
    };
  }

  get skip(): Iteration['skip'] {
    return (reason) => {
      this.#liveRun('skip()').outcome.markSkipped(reason);
      throw withKind(namedError('Skipped', reason ?? 'The iteration was skipped.'), 'skip');
    };
  }

  /** Returns the run, or throws if it has ended. `member` is what the user's code has asked for. */
  #liveRun(member: string): ViewedRun {
    if (!this.#run.ended) return this.#run;
    throw recordMisuse(
      `${member} was used after its iteration, "${this.name}", had ended. Await the code that uses it.`,
    );
  }
}

function checkAttachment(name: unknown, content: unknown, mediaType: unknown): void {
  const isContentValid = typeof content === 'string' || content instanceof Uint8Array;
  const isMediaTypeValid = mediaType === undefined || mediaType === null || typeof mediaType === 'string';
  if (typeof name === 'string' && isContentValid && isMediaTypeValid) return;
  throw recordMisuse(
    `attach() needs a name and a string or bytes, but got ${show(name)} and ${show(content)}. ` +
      "For an object use attach('name', JSON.stringify(value), 'application/json').",
  );
}

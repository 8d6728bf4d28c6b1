// The public types that blocks and listeners see.

import type { SinonSandbox } from 'sinon';
import type { Loose } from './closed-types.js';
import type { BlockKind, Keyword } from './grammar.js';
import type { Report } from './report.js';
import type { Status } from './status.js';

declare global {
  // This merges with Node's or the DOM's declaration of AbortSignal, so that users need the types of neither.
  interface AbortSignal {
    readonly aborted: boolean;
  }
}

/** A link that reports show beside a feature or spec. */
export interface Link {
  readonly url: string;
  readonly title: string | undefined;
}

/** What features and specs have in common. */
export interface Declared {
  readonly name: string;
  /** The spec file that Mocha was loading when it was declared. */
  readonly file: string | undefined;
  readonly line: number | undefined;
  /** Its own tags, and those of the specs around it. */
  readonly tags: readonly string[];
  readonly links: readonly Link[];
}

/**
 * A spec, as listeners see it.
 *
 * @example listen({ specStarted: ({ name, narrative }: SpecInfo) => console.log(name, narrative) });
 */
export interface SpecInfo extends Declared {
  readonly narrative: string | undefined;
  readonly parent: SpecInfo | undefined;
  /** The features directly in it, selected or not. */
  readonly features: readonly FeatureInfo[];
}

/**
 * A feature, as listeners see it.
 *
 * @example listen({ featureStarted: ({ name, file }: FeatureInfo) => console.log(name, file) });
 */
export interface FeatureInfo extends Declared {
  readonly spec: SpecInfo | undefined;
}

/**
 * Content that a block handed to `iteration.attach`.
 *
 * @example const isPicture = ({ mediaType }: Attachment) => mediaType.startsWith('image/');
 */
export interface Attachment {
  readonly name: string;
  readonly content: string | Uint8Array;
  readonly mediaType: string;
  /** The index of the block that was running, if one was. */
  readonly blockIndex: number | undefined;
  /** The step that made it, if one did. */
  readonly step?: Step;
}

/**
 * One run of a feature's blocks. A feature with a `where` has an iteration for each row. Every body gets the iteration
 * as its second argument.
 *
 * @example .given((_vars, iteration: Iteration) => iteration.defer(() => server.close()))
 */
export interface Iteration {
  /** The test's title. */
  readonly name: string;
  /** The row's position, from 0. */
  readonly index: number;
  /** The row; empty for a feature with no `where`. */
  readonly data: Readonly<Record<string, unknown>>;
  /** 1 on the first try, and one more for each retry. */
  readonly attempt: number;
  /** True if it runs without one of its `when`s, under `--probe=when`. */
  readonly isProbe?: boolean;
  /** The tags of the feature and of the row. */
  readonly tags: readonly string[];
  readonly feature: FeatureInfo;
  readonly spec: SpecInfo | undefined;
  /** The block that is running. */
  readonly block: Block | undefined;
  /** The first failure so far, so that cleanup can act on the outcome. */
  readonly error: unknown;
  /** The block in which the first failure happened. */
  readonly failedBlock: BlockResult | undefined;
  /** Aborts on a timeout or an uncaught exception. */
  readonly signal: AbortSignal;
  /** A sinon sandbox, verified and restored when the iteration ends. */
  readonly sandbox: SinonSandbox;
  /** Mocha's `this`, with what the hooks of the `describe` have set. blockspec's own iterations always have it. */
  readonly context?: Record<string, unknown>;
  /** Runs `action` after `cleanup`, last deferred first. */
  readonly defer: (action: () => unknown) => void;
  /** Adds text or bytes to the reports, at the running block. */
  readonly attach: (name: string, content: string | Uint8Array, mediaType?: string) => void;
  /** Stops here, runs cleanup, and reports the test as pending. */
  readonly skip: (reason?: string) => never;
}

/**
 * A block that is being entered.
 *
 * @example listen({ blockEntered: ({ keyword, label }: Block) => console.log(keyword, label) });
 */
export interface Block {
  readonly kind: BlockKind;
  readonly keyword: Keyword;
  /** The label, filled in; empty if there is none. */
  readonly label: string;
  /** The label as typed. */
  readonly template: string;
  /** The block's position in its feature, from 0. */
  readonly index: number;
  readonly vars: Readonly<Loose>;
  readonly iteration: Iteration;
}

/**
 * A block that has ended, or was never reached.
 *
 * @example listen({ blockExited: ({ label, status }: BlockResult) => console.log(label, status) });
 */
export interface BlockResult extends Block {
  readonly status: Status;
  /** In milliseconds. */
  readonly duration: number;
  readonly error: unknown;
}

/**
 * A step that is being entered. A step is a named part of a block, a fixture or a helper.
 *
 * @example listen({ stepEntered: ({ label, parent }: Step) => console.log(parent?.label, label) });
 */
export interface Step {
  readonly label: string;
  /** The step around it. */
  readonly parent: Step | undefined;
  /** The block that it is in. In a fixture, this is `undefined`. */
  readonly block: Block | undefined;
  readonly iteration: Iteration;
}

/**
 * A step that has ended. It is the same object that `stepEntered` got.
 *
 * @example listen({ stepExited: ({ label, duration }: StepResult) => console.log(label, duration) });
 */
export interface StepResult extends Step {
  readonly status: Status;
  /** In milliseconds. */
  readonly duration: number;
  readonly error: unknown;
}

/**
 * How an iteration ended.
 *
 * @example listen({ iterationFinished: ({ iteration, status }: IterationResult) => console.log(iteration.name, status) });
 */
export interface IterationResult {
  readonly iteration: Iteration;
  readonly status: Status;
  /** The first failure, even if `.failing()` expected it. */
  readonly error: unknown;
  readonly failedBlock: BlockResult | undefined;
  /** Every block; those never reached are `'skipped'`. */
  readonly blocks: readonly BlockResult[];
  /** In milliseconds. */
  readonly duration: number;
  /** Why it was skipped. */
  readonly reason: string | undefined;
  readonly attachments: readonly Attachment[];
  /** The steps, if there were any, in the order in which they were entered. */
  readonly steps?: readonly StepResult[] | undefined;
}

/**
 * What listeners know of the whole run.
 *
 * @example listen({ runStarted: ({ parallel }: RunInfo) => console.log(parallel) });
 */
export interface RunInfo {
  readonly parallel: boolean;
}

/**
 * Observes a run. Every method is optional, and may be async.
 *
 * @example const printer: Listener = { blockEntered: ({ label }) => console.log(label) };
 */
export interface Listener {
  runStarted?(run: RunInfo): unknown;
  specStarted?(spec: SpecInfo): unknown;
  featureStarted?(feature: FeatureInfo): unknown;
  iterationStarted?(iteration: Iteration): unknown;
  blockEntered?(block: Block): unknown;
  stepEntered?(step: Step): unknown;
  stepExited?(step: StepResult): unknown;
  blockExited?(block: BlockResult): unknown;
  iterationFinished?(result: IterationResult): unknown;
  featureFinished?(feature: FeatureInfo): unknown;
  specFinished?(spec: SpecInfo): unknown;
  /** Gets the whole run, once, in the main process. */
  reportReady?(report: Report): unknown;
  runFinished?(run: RunInfo): unknown;
}

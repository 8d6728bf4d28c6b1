import type { BlockReport, IterationReport, StepReport, SuiteReport } from '../../../model/report.js';
import { outlineOf } from '../queries.js';
import { attachment } from './attachments.js';
import { type Child, disclosure, duration, element, mark } from './dom.js';
import type { Entry } from './entries.js';
import { diffOf, preformatted, problem, rerunOf, sourceOf } from './evidence.js';

/** Why an entry was skipped, for the line that stands for it. */
export function reasonOf({ iteration }: Entry): Child {
  return iteration?.reason !== undefined && element('span', { class: 'why' }, iteration.reason);
}

/** A block with no label shows its code. */
function labelOf({ label }: BlockReport, code: string | undefined): Child[] {
  return [label || (code && element('code', {}, code))];
}

function block(
  { keyword, status, duration: ms }: Pick<BlockReport, 'keyword'> & Partial<BlockReport>,
  label: Child[],
  ...below: Child[]
): HTMLElement {
  const line = [
    status && mark(status),
    element('span', { class: 'keyword' }, keyword),
    ' ',
    element('span', { class: 'label' }, ...label),
    ms !== undefined && duration(ms),
  ];
  return element('li', { class: status ?? '' }, element('div', { class: 'line' }, ...line), ...below);
}

/** The blocks of a table's feature as they were typed, with the placeholders marked. */
export function outline(feature: SuiteReport): HTMLElement {
  const marked = (template: string): Child[] =>
    template
      .split(/(#[\p{L}_$][\p{L}\d_$]*(?:\.[\p{L}\d_$]+(?:\(\))?)*)/u)
      .map((piece, index) => (index % 2 ? element('var', {}, piece) : piece));
  return element(
    'ol',
    { class: 'blocks outline' },
    ...outlineOf(feature).map(({ keyword, label, isCode }) =>
      block({ keyword }, isCode ? [element('code', {}, label)] : marked(label)),
    ),
  );
}

/** `evidence` goes with the attempt's first failure, which may be outside any block. */
function attemptOf(
  { blocks, steps, attachments, error }: IterationReport,
  code: readonly string[] = [],
  evidence: Child[] = [],
): Child[] {
  const madeBy = (index: number | undefined, path: readonly number[] = []): HTMLElement[] =>
    attachments.filter((one) => one.block === index && (one.step ?? []).join() === path.join()).map(attachment);
  const stepsOf = (
    list: readonly StepReport[] | undefined,
    index: number | undefined,
    path: readonly number[] = [],
  ): Child =>
    list &&
    element(
      'ol',
      { class: 'blocks steps' },
      ...list.map((one, at) =>
        element(
          'li',
          { class: one.status },
          element(
            'div',
            { class: 'line' },
            mark(one.status),
            element('span', { class: 'label' }, one.label),
            duration(one.duration),
          ),
          stepsOf(one.steps, index, [...path, at]),
          ...madeBy(index, [...path, at]),
        ),
      ),
    );
  const first = error === undefined ? undefined : blocks.find((one) => one.error === error);
  const items = blocks.map((one, index) =>
    block(
      one,
      labelOf(one, code[index]),
      stepsOf(one.steps, index),
      one.error !== undefined && problem(one.error),
      ...(one === first ? evidence : []),
      ...madeBy(index),
    ),
  );
  const elsewhere = first ? [] : [error !== undefined && problem(error), ...evidence];
  return [stepsOf(steps, undefined), element('ol', { class: 'blocks' }, ...items), ...elsewhere, ...madeBy(undefined)];
}

/** All that is known of how one entry went. */
export function detailsOf({ test, suite, iteration, isRolledUp, earlier, doubts, marks }: Entry): Child[] {
  if (marks.includes('not run')) return [];
  const [error, rerun] = isRolledUp
    ? [iteration?.failure, iteration?.rerun ?? test.rerun]
    : [test.error ?? iteration?.failure, test.rerun];
  const evidence = error ? [diffOf(error), error.source && sourceOf(error.source)] : [];
  const stack = (): Child => error?.stack !== undefined && preformatted('stack', error.stack);
  const isTold = iteration?.error !== undefined;
  return [
    iteration?.reason !== undefined && element('p', { class: 'reason' }, iteration.reason),
    ...(iteration ? attemptOf(iteration, suite?.code, isTold ? evidence : []) : []),
    ...(error && !isTold ? [problem(error.message), ...evidence] : []),
    ...doubts.map(({ place, message }) => element('p', { class: 'reason' }, `${place}: ${message}`)),
    rerun && (!isRolledUp || iteration?.status === 'failed') && rerunOf(rerun),
    error &&
      disclosure('aside', [isTold ? 'Whole message and stack' : 'Stack'], false, () => [
        isTold && problem(error.message),
        stack(),
      ]),
    ...earlier.map((one) =>
      disclosure('aside', [`Attempt ${one.attempt} ${one.status}`], false, () => attemptOf(one, suite?.code)),
    ),
    ...(test.retried ?? []).map((message, index) =>
      disclosure('aside', [`Attempt ${index + 1} failed`], false, () => [problem(message)]),
    ),
  ];
}

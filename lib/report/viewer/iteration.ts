import type { StepReport, AttachmentReport, BlockReport, IterationReport } from '../model.js';
import { type Child, disclosure, duration, element, mark } from './dom.js';
import type { Entry } from './entries.js';
import { diffOf, preformatted, rerunOf, sourceOf } from './evidence.js';

/** In an `img`, even an SVG can run nothing. */
const IMAGE = /^image\/(?:png|jpeg|gif|webp|avif|svg\+xml)$/;

function attachment({ name, mediaType, encoding, content }: AttachmentReport): HTMLElement {
  const payload =
    encoding === 'base64'
      ? `;base64,${content}`
      : `;charset=utf-8,${encodeURIComponent(content.replace(/\p{Surrogate}/gu, '\ufffd'))}`;
  if (IMAGE.test(mediaType))
    return element(
      'figure',
      {},
      element('img', { src: `data:${mediaType}${payload}`, alt: name }),
      element('figcaption', {}, name),
    );
  if (encoding === 'utf8') return disclosure('attachment', [name], false, () => [preformatted('', content)]);
  return element('a', { class: 'attachment', href: `data:application/octet-stream${payload}`, download: name }, name);
}

function problem(message: string): HTMLElement {
  return preformatted('error', message);
}

/** A block with no label shows its code. */
function labelOf({ label }: BlockReport, code: string | undefined): Child[] {
  return [label || (code && element('code', {}, code))];
}

function block(
  { keyword, status, duration: ms }: BlockReport,
  label: Child[],
  isPlain: boolean,
  ...below: Child[]
): HTMLElement {
  const line = [
    !isPlain && mark(status),
    element('span', { class: 'keyword' }, keyword),
    ' ',
    element('span', { class: 'label' }, ...label),
    !isPlain && duration(ms),
  ];
  return element('li', { class: isPlain ? '' : status }, element('div', { class: 'line' }, ...line), ...below);
}

/** The blocks of a table's feature as they were typed, with the placeholders marked. */
export function outline({ blocks }: IterationReport, code: readonly string[] = []): HTMLElement {
  const marked = (template: string): Child[] =>
    template
      .split(/(#[\p{L}_$][\p{L}\d_$]*(?:\.[\p{L}\d_$]+(?:\(\))?)*)/u)
      .map((piece, index) => (index % 2 ? element('var', {}, piece) : piece));
  return element(
    'ol',
    { class: 'blocks outline' },
    ...blocks.map((one, index) => block(one, one.template ? marked(one.template) : labelOf(one, code[index]), true)),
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
      false,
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
  const [error, rerun] = isRolledUp ? [undefined, iteration?.rerun] : [test.error, test.rerun];
  const evidence = error ? [diffOf(error), error.source && sourceOf(error.source)] : [];
  const stack = (): Child => error?.stack !== undefined && preformatted('stack', error.stack);
  const isTold = iteration?.error !== undefined;
  return [
    iteration?.reason !== undefined && element('p', { class: 'reason' }, iteration.reason),
    ...(iteration ? attemptOf(iteration, suite?.code, isTold ? evidence : []) : []),
    ...(error && !isTold ? [problem(error.message), ...evidence] : []),
    ...doubts.map(({ place, message }) => element('p', { class: 'reason' }, `${place}: ${message}`)),
    rerun && rerunOf(rerun),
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

import type { AttachmentReport, BlockReport, ErrorReport, IterationReport } from '../model.js';
import { type Child, disclosure, duration, element, mark } from './dom.js';
import type { Entry } from './entries.js';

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
  if (encoding === 'utf8')
    return disclosure('attachment', [name], false, () => [element('pre', { tabindex: '0' }, content)]);
  return element('a', { class: 'attachment', href: `data:application/octet-stream${payload}`, download: name }, name);
}

function problem(message: string): HTMLElement {
  return element('pre', { class: 'error', tabindex: '0' }, message);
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
export function outline({ blocks }: IterationReport): HTMLElement {
  const marked = (template: string): Child[] =>
    template
      .split(/(#[\p{L}_$][\p{L}\d_$]*(?:\.[\p{L}\d_$]+(?:\(\))?)*)/u)
      .map((piece, index) => (index % 2 ? element('var', {}, piece) : piece));
  return element(
    'ol',
    { class: 'blocks outline' },
    ...blocks.map((one) => block(one, one.template ? marked(one.template) : [one.label], true)),
  );
}

function blocksOf({ blocks, attachments }: IterationReport): Child[] {
  const madeBy = (index: number | undefined): HTMLElement[] =>
    attachments.filter((one) => one.block === index).map(attachment);
  const items = blocks.map((one, index) =>
    block(one, [one.label], false, one.error !== undefined && problem(one.error), ...madeBy(index)),
  );
  return [element('ol', { class: 'blocks' }, ...items), ...madeBy(undefined)];
}

function wholeFailure({ message, stack, actual, expected }: ErrorReport): Child[] {
  const side = (name: string, text: string): HTMLElement =>
    element('div', {}, element('h6', {}, name), element('pre', { tabindex: '0' }, text));
  return [
    problem(message),
    actual !== undefined &&
      expected !== undefined &&
      element('div', { class: 'sides' }, side('Actual', actual), side('Expected', expected)),
    stack !== undefined && element('pre', { class: 'stack', tabindex: '0' }, stack),
  ];
}

/** All that is known of how one entry went. */
export function detailsOf({ test, iteration, isRolledUp }: Entry): Child[] {
  const error = isRolledUp ? undefined : test.error;
  if (!iteration) return error ? wholeFailure(error) : [];
  const earlier = test.iterations.filter((other) => other.index === iteration.index && other !== iteration);
  const isAtBlock = iteration.blocks.some((one) => one.error === iteration.error && one.error !== undefined);
  return [
    iteration.reason !== undefined && element('p', { class: 'reason' }, iteration.reason),
    ...blocksOf(iteration),
    ...(isAtBlock ? [] : error ? wholeFailure(error) : [iteration.error !== undefined && problem(iteration.error)]),
    isAtBlock && error && disclosure('aside', ['Whole message and stack'], false, () => wholeFailure(error)),
    ...earlier.map((one) => disclosure('aside', [`Attempt ${one.attempt} ${one.status}`], false, () => blocksOf(one))),
  ];
}

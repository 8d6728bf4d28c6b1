import { misuse } from '../../model/errors.js';
import { FORMAT, type Report, VERSION } from '../../model/report.js';
import { readBytes } from '../../support/files/file-work.js';
import { isPlainObject } from '../../support/type-guards.js';
import { messageOf } from '../../values/printing/error-text.js';
import { decode } from '../data-files/decode.js';
import { testsIn, totalsOf } from './queries.js';

/** Gives the path to the first part of `value` that is wrong, or `undefined`. */
type Check = (value: unknown) => string | undefined;

const is =
  (accepts: (value: unknown) => boolean): Check =>
  (value) =>
    accepts(value) ? undefined : '';
const oneOf = (...choices: unknown[]): Check => is((value) => choices.includes(value));
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined ? undefined : check(value);
const text = is((value) => typeof value === 'string');
const number = is(Number.isFinite);
const status = oneOf('passed', 'failed', 'skipped');

function firstWrong(entries: Iterable<readonly [step: string, value: unknown, check: Check]>): string | undefined {
  for (const [step, value, check] of entries) {
    const path = check(value);
    if (path !== undefined) return step + path;
  }
  return undefined;
}

const list =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) ? firstWrong(value.map((item, index) => [`[${index}]`, item, check])) : '';
const object =
  (members: Record<string, Check>): Check =>
  (value) =>
    isPlainObject(value)
      ? firstWrong(Object.entries(members).map(([key, check]) => [`.${key}`, value[key], check]))
      : '';

const maybeText = optional(text);
const maybeBoolean = optional(oneOf(true, false));
const maybeTexts = optional(list(text));
const timed = { status, duration: number };
const source = object({ file: text, line: number, firstLine: number, lines: list(text) });
const error = object({
  source: optional(source),
  name: text,
  message: text,
  stack: maybeText,
  actual: maybeText,
  expected: maybeText,
});
const steps: Check = optional(list((value) => step(value)));
const step = object({ ...timed, label: text, error: maybeText, steps });
const iteration = object({
  steps,
  ...timed,
  name: text,
  index: number,
  attempt: number,
  reason: maybeText,
  error: maybeText,
  tags: list(text),
  data: list(object({ column: text, value: text, quoted: maybeText, whole: maybeText })),
  failure: optional(error),
  doubts: maybeTexts,
  rerun: maybeText,
  blocks: list(
    object({ ...timed, keyword: text, kind: text, label: text, template: maybeText, error: maybeText, steps }),
  ),
  attachments: list(
    object({
      name: text,
      mediaType: text,
      block: optional(number),
      step: optional(list(number)),
      encoding: oneOf('utf8', 'base64'),
      content: text,
    }),
  ),
});
const test = object({
  ...timed,
  kind: oneOf('test', 'hook'),
  title: text,
  file: maybeText,
  reason: maybeText,
  error: optional(error),
  iterations: list(iteration),
  rerun: maybeText,
  retried: maybeTexts,
  unrun: maybeTexts,
  generated: optional(object({ seed: number, rows: number, discarded: number, shrinks: number, flaky: maybeBoolean })),
});
const group = { tests: list(test), suites: list((value) => suite(value)) };
const suite: Check = object({
  ...group,
  kind: oneOf('suite', 'spec', 'feature'),
  name: text,
  file: maybeText,
  line: optional(number),
  lastLine: optional(number),
  code: maybeTexts,
  order: optional(number),
  outline: optional(list(object({ keyword: text, label: text, isCode: maybeBoolean }))),
  narrative: maybeText,
  tags: list(text),
  links: list(object({ url: text, title: maybeText })),
});
const report = object({
  version: oneOf(VERSION),
  title: maybeText,
  startedAt: text,
  duration: number,
  shards: list(text),
  partial: maybeBoolean,
  totals: object({}),
  doubts: optional(list(object({ name: maybeText, place: text, message: text }))),
  ...group,
});

/** Reads a JSON report, or throws what is wrong with it, by the file's name. */
export function readReport(file: string): Report {
  let content: unknown;
  try {
    content = JSON.parse(decode(readBytes(file), file, undefined));
  } catch (cause) {
    throw misuse(
      `${file} ${cause instanceof SyntaxError ? 'is damaged, as it is not valid JSON' : 'cannot be read'}: ${messageOf(cause)}`,
    );
  }
  if (!isPlainObject(content) || content['format'] !== FORMAT) {
    throw misuse(
      `${file} is not a blockspec report. Write one with: mocha --reporter blockspec/reporter --reporter-option json=PATH`,
    );
  }
  if (Number(content['version']) > VERSION) {
    throw misuse(
      `${file} has format version ${Number(content['version'])}, and this blockspec reads up to version ${VERSION}. Upgrade blockspec.`,
    );
  }
  const path = report(content);
  if (path !== undefined) throw misuse(`${file} is damaged: ${path.slice(1)} is missing or wrong.`);
  const read = content as unknown as Report;
  const isWhole = Object.entries(totalsOf(testsIn(read))).every(
    ([key, count]) => read.totals[key as keyof Report['totals']] === count,
  );
  if (!isWhole) throw misuse(`${file} is damaged: its totals do not match its tests.`);
  return read;
}

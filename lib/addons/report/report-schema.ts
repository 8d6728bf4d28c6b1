// The types of model/report.ts again, in a form that can check a JSON file.

import { VERSION } from '../../model/report.js';
import { arrayOf, BOOLEAN, lazy, NUMBER, objectWith, oneOf, optional, type Schema, STRING } from './schema.js';

/** Returns the path of the first member that is missing or invalid, such as `suites[0].tests[2].status`. */
export function findInvalidMember(content: unknown): string | undefined {
  const path = REPORT(content);
  return path?.replace(/^\./, '');
}

const STATUS = oneOf('passed', 'failed', 'skipped');
const STRINGS = arrayOf(STRING);

const SOURCE = objectWith({ file: STRING, line: NUMBER, firstLine: NUMBER, lines: STRINGS });

const ERROR = objectWith({
  source: optional(SOURCE),
  name: STRING,
  message: STRING,
  stack: optional(STRING),
  actual: optional(STRING),
  expected: optional(STRING),
});

const STEPS: Schema = arrayOf(lazy(() => STEP));

const STEP = objectWith({
  status: STATUS,
  duration: NUMBER,
  label: STRING,
  error: optional(STRING),
  stack: optional(STRING),
  source: optional(SOURCE),
  isAfterBlocks: optional(BOOLEAN),
  steps: optional(STEPS),
});

const BLOCK = objectWith({
  status: STATUS,
  duration: NUMBER,
  keyword: STRING,
  kind: STRING,
  label: STRING,
  template: optional(STRING),
  error: optional(STRING),
  steps: optional(STEPS),
});

const CELL = objectWith({ column: STRING, value: STRING, quoted: optional(STRING), whole: optional(STRING) });

const ATTACHMENT = objectWith({
  name: STRING,
  mediaType: STRING,
  block: optional(NUMBER),
  step: optional(arrayOf(NUMBER)),
  encoding: oneOf('utf8', 'base64'),
  content: STRING,
});

const ITERATION = objectWith({
  steps: optional(STEPS),
  status: STATUS,
  duration: NUMBER,
  name: STRING,
  index: NUMBER,
  attempt: NUMBER,
  reason: optional(STRING),
  error: optional(STRING),
  tags: STRINGS,
  data: arrayOf(CELL),
  failure: optional(ERROR),
  doubts: optional(STRINGS),
  rerun: optional(STRING),
  blocks: arrayOf(BLOCK),
  attachments: arrayOf(ATTACHMENT),
});

const GENERATED = objectWith({
  seed: NUMBER,
  rows: NUMBER,
  discarded: NUMBER,
  shrinks: NUMBER,
  flaky: optional(BOOLEAN),
});

const GROUP: Schema = lazy(() => objectWith({ tests: arrayOf(TEST), suites: SUITES }));

const TEST = objectWith({
  status: STATUS,
  duration: NUMBER,
  kind: oneOf('test', 'hook'),
  title: STRING,
  file: optional(STRING),
  reason: optional(STRING),
  error: optional(ERROR),
  iterations: arrayOf(ITERATION),
  rerun: optional(STRING),
  retried: optional(STRINGS),
  unrun: optional(STRINGS),
  heldUp: optional(GROUP),
  planned: optional(arrayOf(ITERATION)),
  generated: optional(GENERATED),
});

const OUTLINE_BLOCK = objectWith({ keyword: STRING, label: STRING, isCode: optional(BOOLEAN) });
const LINK = objectWith({ url: STRING, title: optional(STRING) });

const TABLE = objectWith({ kind: oneOf('listed', 'generated', 'unread'), columns: STRINGS, rows: arrayOf(STRINGS) });

const SUITES: Schema = arrayOf(lazy(() => SUITE));

const SUITE = objectWith({
  tests: arrayOf(TEST),
  suites: SUITES,
  kind: oneOf('suite', 'spec', 'feature'),
  name: STRING,
  file: optional(STRING),
  line: optional(NUMBER),
  lastLine: optional(NUMBER),
  code: optional(STRINGS),
  table: optional(TABLE),
  order: optional(NUMBER),
  outline: optional(arrayOf(OUTLINE_BLOCK)),
  narrative: optional(STRING),
  tags: STRINGS,
  links: arrayOf(LINK),
});

const DOUBT = objectWith({ name: optional(STRING), place: STRING, message: STRING });

const REPORT = objectWith({
  version: oneOf(VERSION),
  title: optional(STRING),
  startedAt: STRING,
  duration: NUMBER,
  shards: STRINGS,
  partial: optional(BOOLEAN),
  // read.ts checks the members of the totals, by counting the tests again.
  totals: objectWith({}),
  doubts: optional(arrayOf(DOUBT)),
  tests: arrayOf(TEST),
  suites: SUITES,
});

import type { Group, Report, TestReport } from '../../../model/report.js';
import { paragraphs, speltOut } from '../../../support/words.js';
import { withoutColours } from '../../../values/printing/colour-codes.js';
import {
  describeGenerated,
  earlierErrors,
  finalAttempts,
  missingShards,
  testsIn,
  totalsOf,
  trailIn,
  untoldRerun,
} from '../queries.js';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
/** What XML 1.0 cannot hold even as a character reference. */
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function text(value: string): string {
  const spelt = value.replace(FORBIDDEN, speltOut);
  return spelt.replace(/[&<>"]/g, (character) => ENTITIES[character] ?? character);
}

function element(name: string, attributes: Record<string, string | number | undefined>, content: string = ''): string {
  // A parser would turn a bare line break in an attribute into a space.
  const quote = (value: string | number): string =>
    text(String(value)).replace(/[\t\n\r]/g, (space) => `&#${space.charCodeAt(0)};`);
  const listed = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${quote(value)}"`,
  );
  return content ? `<${name}${listed.join('')}>${content}</${name}>` : `<${name}${listed.join('')}/>`;
}

function seconds(ms: number): string {
  return (ms / 1000).toFixed(3);
}

/** A failed hook is a test case too, as that is all that a CI server shows. */
function counts(tests: readonly TestReport[]): Record<string, number> {
  return { tests: tests.length, failures: totalsOf(tests).failed, errors: 0 };
}

function headOf(message: string): string | undefined {
  return withoutColours(message).split('\n\nBlocks:')[0]?.slice(0, 1000);
}

function testCase(test: TestReport, { name, classname }: CaseName): string {
  const { duration, error, status, reason } = test;
  const [only, ...others] = finalAttempts(test);
  const trail =
    others.length === 0 &&
    only &&
    trailIn(only)
      .map((part) => `${'  '.repeat(part.depth)}${part.status}: ${part.text}`)
      .join('\n');
  const earlier = earlierErrors(test).map(withoutColours);
  // GitLab shows only the text of a failure, and system-out. Jenkins also reads the attempts, as Maven writes them.
  const details =
    error &&
    paragraphs(
      error.message,
      error.actual !== undefined && `Actual:\n${error.actual}\n\nExpected:\n${error.expected}`,
      error.stack,
      untoldRerun(test) && `Rerun: ${test.rerun}`,
    );
  const attempt = (message: string): string =>
    element(
      error ? 'rerunFailure' : 'flakyFailure',
      { message: headOf(message), type: /^\w+(?=:)/.exec(message)?.[0] ?? 'Error' },
      element('stackTrace', {}, text(message)),
    );
  const output = paragraphs(
    test.generated && describeGenerated(test.generated),
    trail,
    ...(error ? [] : earlier.map((message, index) => `Attempt ${index + 1} had failed with:\n${message}`)),
  );
  const content = [
    error &&
      element('failure', { message: headOf(error.message), type: error.name }, text(withoutColours(details ?? ''))),
    status === 'skipped' && element('skipped', { message: reason }),
    ...earlier.map(attempt),
    output && element('system-out', {}, text(withoutColours(output))),
  ];
  return element('testcase', { name, classname, time: seconds(duration) }, content.filter(Boolean).join(''));
}

interface CaseName {
  readonly name: string;
  readonly classname: string;
}

/** CI servers do not agree on nested suites, so each suite that has tests stands at the top, named by its path. */
function* flatSuites({ tests, suites }: Group, path: readonly string[]): Generator<[string, TestReport[]]> {
  if (tests.length > 0) yield [path.join(' › ') || 'Root', tests];
  for (const suite of suites) yield* flatSuites(suite, [...path, suite.name]);
}

/** GitLab keeps only one of the cases that have the same names. A shard cannot know what names the others have. */
function namer(
  suites: readonly [string, TestReport[]][],
  isPartial: boolean,
): (suite: string, test: TestReport) => CaseName {
  const files = new Map<string, Set<string | undefined>>();
  for (const [suite, tests] of suites)
    for (const { file } of tests) files.set(suite, (files.get(suite) ?? new Set()).add(file));
  const taken = new Map<string, number>();
  return (suite, { title, file }) => {
    const whole = file && (isPartial || (files.get(suite)?.size ?? 0) > 1) ? `${suite} (${file})` : suite;
    // Jenkins takes all before the last dot for a package, so each dot gives way to one that only looks the same.
    const classname = whole.replaceAll('.', '\u2024');
    const key = `${classname}\n${title}`;
    const count = (taken.get(key) ?? 0) + 1;
    taken.set(key, count);
    return { classname, name: count > 1 ? `${title} (${count})` : title };
  };
}

export function toJunit(report: Report): string {
  const flat = [...flatSuites(report, [])];
  const nameOf = namer(flat, missingShards(report).length > 0);
  const timestamp = report.startedAt.slice(0, 19);
  const testSuite = ([name, tests]: [string, TestReport[]]): string => {
    const time = seconds(tests.reduce((sum, { duration }) => sum + duration, 0));
    const cases = tests.map((test) => `\n    ${testCase(test, nameOf(name, test))}`).join('');
    // The schema of Jenkins' xUnit plugin has `skipped` and `file` only here.
    const [{ skipped }, [file, ...otherFiles]] = [totalsOf(tests), new Set(tests.map((test) => test.file))];
    const attributes = {
      name,
      ...counts(tests),
      skipped,
      time,
      timestamp,
      file: otherFiles.length === 0 ? file : undefined,
    };
    return `\n  ${element('testsuite', attributes, `${cases}\n  `)}`;
  };
  const suites = flat.map(testSuite).join('');
  const whole = element(
    'testsuites',
    { name: 'blockspec', ...counts([...testsIn(report)]), time: seconds(report.duration) },
    `${suites}\n`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${whole}\n`;
}

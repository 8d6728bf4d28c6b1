import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';

/** A doubt on stderr, such as "blockspec: spec.mjs:3: An answer is thrown away." The group leaves out "blockspec: ". */
const DOUBT_LINE = /^blockspec: (\S+:\d+: .*)/gm;

/** Where the cause in a failure's message ends, and the trail of blocks or the place of a declaration begins. */
const END_OF_CAUSE = /\n\n(?:Blocks:|Declared at )/;

/** What one run of Mocha reported, with the usual assertions on it. */
export class RunResult {
  /** `results` has one item for each test and for each hook that failed, as results-reporter.cjs wrote them. */
  constructor({ code, stdout, stderr, cwd, results, logEntries }) {
    this.code = code;
    this.stdout = stdout;
    this.stderr = stderr;
    this.cwd = cwd;
    this.results = results;
    this.logEntries = logEntries;

    this.tests = results.filter(({ type }) => type !== 'hook');
    this.hooks = results.filter(({ type }) => type === 'hook');
    this.states = this.tests.map(({ state }) => state);
    this.titles = this.tests.map(({ title }) => title);
    this.errors = results.map(({ error }) => error).filter(Boolean);
    this.messages = this.errors.map(({ message }) => message);
    this.doubts = Array.from(stderr.matchAll(DOUBT_LINE), ([, doubt]) => doubt);
    this.log = logEntries.map(({ value }) => value);
  }

  /** Reads a file in the run's folder. It is an arrow function so that a test can destructure it. */
  read = (name) => readFileSync(join(this.cwd, name), 'utf8');

  /** The error of the run's only failure. Reading it asserts that there is exactly one. */
  get error() {
    expect(this.errors, `failures; ${this.stderr}`).to.have.length(1);
    expect(this.code, this.stderr).to.be.above(0);
    return this.errors[0];
  }

  get message() {
    return this.error.message;
  }

  get cause() {
    return causeOf(this.message);
  }

  /** Asserts that there were exactly `count` tests, that all passed, and that nothing else failed. */
  expectGreen(count = 1) {
    expect(this.messages.join('\n\n')).to.equal('');
    expect(this.states, this.stderr).to.deep.equal(Array(count).fill('passed'));
    expect(this.code, this.stderr).to.equal(0);
    return this;
  }

  /** Asserts that there was one doubt for each pattern, in order. A pattern is a RegExp, or a part of the text. */
  expectDoubts(...patterns) {
    expect(this.doubts, this.doubts.join('\n')).to.have.length(patterns.length);
    expectEachToFit(this.doubts, patterns);
    return this;
  }

  /** Asserts that there was one failed test for each pattern, in order, and no other test. */
  expectRed(...patterns) {
    const details = this.messages.join('\n\n') + this.stderr;
    expect(this.states, details).to.deep.equal(patterns.map(() => 'failed'));
    expectEachToFit(this.messages, patterns);
    expect(this.code, this.stderr).to.be.above(0);
    return this;
  }
}

function expectEachToFit(texts, patterns) {
  for (const [index, pattern] of patterns.entries()) {
    if (typeof pattern === 'string') expect(texts[index]).to.include(pattern);
    else expect(texts[index]).to.match(pattern);
  }
}

/** A failure's message up to its trail of blocks. */
export function causeOf(message) {
  const [cause] = message.split(END_OF_CAUSE);
  return cause;
}

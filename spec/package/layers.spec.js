import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix, sep } from 'node:path';
import { expect } from 'chai';
import { repository } from '../support/workspace.js';
import { globalChangesIn } from './global-changes.js';

/** A folder may import only from those after it, and from itself. */
const LAYERS = [
  'build',
  'entries',
  'command',
  'addons',
  'mocha',
  'builder',
  'runner',
  'mocks',
  'conditions',
  'data',
  'values',
  'context',
  'model',
  'support',
];
const EDGES_BETWEEN_ADD_ONS = [
  // Generated rows fail if a known bug does not show, and tell the report which of their many rows to keep.
  'generated → failing',
  'generated → report',
  // A JSON report is decoded like any data file.
  'report → data-files',
];
const PATCHES = 'context/patches.ts';
const PATCH_LIST = 'context/patch-list.ts';
/** These files make a part of a listed patch by themselves. */
const PATCHES_MADE_IN_PLACE = {
  // This is the patch `stacks`.
  'addons/report/report.ts': ['Error.*'],
  // The patch `exception` takes Mocha's listener away, to stand in for it.
  'mocha/ending/strays.ts': ['process.off()'],
  // This is the patch `mochasInterrupt`.
  'mocha/internals/signal-listeners.ts': ['process.off()'],
};
/** The changes that are not in the list of patches. The comment at the top of that list names each of these files. */
const UNLISTED_CHANGES = {
  'support/inspection.ts': ['globalThis.*'],
  'support/site.ts': ['Error.stackTraceLimit'],
  'context/one-copy.ts': ['globalThis.*'],
  'context/exit.ts': ['process.setMaxListeners()'],
  'mocks/sinon/callers.ts': ['Error.stackTraceLimit'],
  'mocks/sinon/sinon-spy.ts': ['Error.stackTraceLimit'],
  'mocha/loading/serial-watch.ts': ['require.cache.*'],
  'mocha/ending/exit-code.ts': ['process.exitCode'],
  'entries/cli.ts': ['process.exitCode'],
  'addons/built-ins/restore-env.ts': ['process.env', 'process.env.*'],
};
/** These are unlisted too, but the object that they change is a parameter or an item of a list, which the search cannot follow. */
const UNLISTED_AND_UNSEEN = [
  'support/built-ins.ts',
  'mocks/doubles/',
  'mocks/events/',
  'addons/built-ins/capture-output.ts',
  'addons/fake-clock/',
];
const MOCHAS_PRIVATE_MEMBERS =
  /\b(?:_onlyTests|_onlySuites|_runnable|_timeoutError|_events|__mocha_id__|resetTimeout|runAsync|runSuite|runTests|hookUp|hookDown)\b|\.(?:getHooks|currentRetry|retriedTest)\b|\bserialize\.call\b|\['isWorker'\]|\.(?:pending|tests|suites|total) = /;

const lib = join(repository, 'lib');
const sources = new Map(
  readdirSync(lib, { recursive: true })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => [path.split(sep).join('/'), readFileSync(join(lib, path), 'utf8')]),
);
const paths = [...sources.keys()];
const importsOf = (path) =>
  Array.from(sources.get(path).matchAll(/^(?:import|export|\}).* from '(\..*)\.js';$/gm), ([, target]) =>
    posix.join(posix.dirname(path), `${target}.ts`),
  );
const imports = paths.flatMap((path) => importsOf(path).map((target) => [path, target]));
const layerOf = (path) => LAYERS.findIndex((layer) => path.startsWith(`${layer}/`));
const addOnOf = (path) => /^addons\/([^/]+)/.exec(path)?.[1];
const isInFolder = (path) => path.includes('/');

/** The first circle among the imports, or `undefined`. */
function findCircle(starts, targetsOf) {
  const cleared = new Set();
  const visit = (path, way) => {
    if (way.includes(path)) return [...way.slice(way.indexOf(path)), path];
    if (cleared.has(path)) return undefined;
    cleared.add(path);
    return firstOf(targetsOf(path), [...way, path]);
  };
  const firstOf = (list, way) => list.reduce((circle, path) => circle ?? visit(path, way), undefined);
  return firstOf(starts, []);
}

describe('the source', () => {
  it('imports only down the list of layers', () => {
    expect(imports.length).to.be.above(100);
    expect(paths.filter((path) => isInFolder(path) && layerOf(path) === -1)).to.deep.equal([]);
    expect(imports.filter(([path, target]) => layerOf(target) < layerOf(path))).to.deep.equal([]);
  });

  it('has a core that imports no add-on', () => {
    const isCore = (path) => layerOf(path) > LAYERS.indexOf('addons');
    expect(paths.filter(isCore).length).to.be.above(100);
    expect(imports.filter(([path, target]) => isCore(path) && addOnOf(target))).to.deep.equal([]);
  });

  it('lets an add-on import another only along the edges that are listed', () => {
    const edges = imports
      .map((pair) => pair.map(addOnOf))
      .filter(([from, to]) => from && to && from !== to)
      .map((pair) => pair.join(' → '));
    expect([...new Set(edges)]).to.have.members(EDGES_BETWEEN_ADD_ONS);
  });

  it('keeps the builder and the Mocha adapter apart, so that only the model joins them', () => {
    expect(
      imports.filter(([path, target]) => path.startsWith('mocha/') && target.startsWith('builder/')),
    ).to.deep.equal([]);
  });

  it('has no circle of imports, types included', () => {
    expect(findCircle(['a'], (name) => ({ a: ['b', 'c'], b: [], c: ['a'] })[name])).to.deep.equal(['a', 'c', 'a']);
    expect(findCircle(paths, importsOf)?.join(' → ')).to.equal(undefined);
  });

  it('has no dynamic import, for which tsx would rewrite the whole build on each run', () =>
    expect(readFileSync(join(repository, 'dist/blockspec.cjs'), 'utf8').match(/.*\bimport\s*\(.*/g)).to.equal(null));

  it('reaches files only through the module that gets past a test’s fakes', () =>
    expect(
      paths.filter((path) => /'node:fs/.test(sources.get(path)) && !/^(?:support|command|build)\//.test(path)),
    ).to.have.members([
      // The first makes a folder for the test itself, and the others work while no test runs.
      'addons/built-ins/temp-dir.ts',
      'entries/start.ts',
      'mocha/workers/link.ts',
      'addons/select/empty-run-tally.ts',
      'addons/changed/import-resolver.ts',
    ]));

  it('changes Mocha and the process only through the list of patches, and makes each of them', () => {
    const changes =
      /\bprocess\.(?:on|once|prependListener)\(|\.prototype\.\w+ = |\b(?:runner|internals)\.(?:run|hook)\w* = /;
    expect(paths.filter((path) => changes.test(sources.get(path)))).to.deep.equal([PATCHES]);
    const names = Array.from(sources.get(PATCH_LIST).matchAll(/^ {2}(\w+): \{\s*target:/gm), ([, name]) => name);
    const users = [...sources.values()].filter((text) => text.includes("/patches.js'")).join();
    expect(names.length).to.be.above(20);
    expect(names.filter((name) => !users.includes(`'${name}'`))).to.deep.equal([]);
  });

  it('has no rule about conditions that reads a function’s text', () => {
    const readsText = (path) =>
      /\bsourceOf\(|\bunwrappedTextOf\(|Function\.prototype\.toString/.test(sources.get(path));
    // The first folder works out the facts, and the others print or rewrite the text.
    // A comparison of values reads the text of a function that is a value, and never that of a condition.
    const mayReadText = /^(?:conditions\/(?:source|explaining|diagram|recording)|values)\//;
    const isRule = (path) => path.startsWith('conditions/') || /\b(?:raiseDoubt|factsOf)\(/.test(sources.get(path));
    const rules = paths.filter((path) => isRule(path) && !mayReadText.test(path));
    expect(rules.length).to.be.above(20);
    expect(paths.filter(readsText)).to.include('conditions/source/facts.ts');
    expect(rules.filter(readsText)).to.deep.equal([]);
  });

  it('changes globals, built-ins and the process outside the list of patches only where that is stated', () => {
    const changesByFile = paths
      .filter((path) => path !== PATCHES)
      .map((path) => [path, globalChangesIn(sources.get(path)).toSorted((a, b) => a.localeCompare(b))])
      .filter(([, changes]) => changes.length > 0);
    expect(Object.fromEntries(changesByFile)).to.deep.equal({ ...PATCHES_MADE_IN_PLACE, ...UNLISTED_CHANGES });
  });

  it('names each file with an unlisted change at the top of the list of patches', () => {
    const exceptions = [...Object.keys(UNLISTED_CHANGES), ...UNLISTED_AND_UNSEEN];
    const items = sources.get(PATCH_LIST).match(/^\/\/ - .*/gm);
    expect(items.join('\n').match(/\b[\w-]+\/[\w/.-]+/g)).to.have.members(exceptions);
    expect(exceptions.filter((start) => !paths.some((path) => path.startsWith(start)))).to.deep.equal([]);
  });

  it('names Mocha’s private members in one folder', () => {
    // In mocks/events/, `_events` is that of a user's emitter.
    const isExempt = (path) => path === PATCH_LIST || path.startsWith('mocks/events/');
    const users = paths.filter((path) => !isExempt(path) && MOCHAS_PRIVATE_MEMBERS.test(sources.get(path)));
    expect([...new Set(users.map((path) => dirname(path)))]).to.deep.equal(['mocha/internals']);
  });
});

describe('the search for changes to globals', () => {
  const CHANGES = {
    'process.emitWarning = noop;': 'process.emitWarning',
    "process.env['TZ'] ??= 'UTC';": 'process.env.TZ',
    '(globalThis as Slots)[KEY] = 1;': 'globalThis.*',
    'Error.stackTraceLimit++;': 'Error.stackTraceLimit',
    'Date = FakeDate;': 'Date',
    'delete Array.prototype.at;': 'Array.prototype.at',
    "Reflect.set(Math, 'random', fake);": 'Math.random',
    "Reflect.set(globalThis, 'Date', fake);": 'Date',
    "const { Date: date } = globalThis; Reflect.set(date, 'now', fake);": 'Date.now',
    "Object.defineProperty(Promise.prototype, 'then', { value });": 'Promise.prototype.then',
    "Reflect.defineProperty(process, 'exit', { value });": 'process.exit',
    'defineHidden(\n  globalThis,\n  NAME,\n  value,\n);': 'globalThis.*',
    'Object.assign(console, { log });': 'console.*',
    "globalThis.process.addListener('exit', listener);": 'process.addListener()',
  };
  for (const [source, changed] of Object.entries(CHANGES)) {
    it(`finds ${source.replace(/\s+/g, ' ')}`, () => expect(globalChangesIn(source)).to.deep.equal([changed]));
  }

  it('finds nothing in reads, comments, and changes to other objects', () => {
    const source = `
      // process.exitCode = 1;
      let limit = Error.stackTraceLimit;
      limit = Reflect.get(globalThis, 'limit');
      Reflect.set(copy, 'now', Date.now);
      defineHidden(Recording.prototype, 0, method);`;
    expect(globalChangesIn(source)).to.deep.equal([]);
  });
});

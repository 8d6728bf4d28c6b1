// Runs in a host, and notices "leftovers": changes that a run makes to the process, and that a later run would see.
//
// It sees calls of blockspec's configure(), listen() and use(), a loader that the host was not started for, listeners
// on the process, fast-check's global settings, and changed members of the objects in `sharedObjects`. It cannot see
// the private state of any other package.

import fs from 'node:fs';
import Module, { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const GLOBAL_SETTERS = ['configure', 'listen', 'use'];
const LOADER_ENTRY_POINTS = ['esm', 'plugin'];

/** Node itself replaces `process.chdir` when it starts a thread, and sets the others as it works. */
const CHANGED_BY_NODE = ['process.chdir', 'process.argv', 'process._eventsCount', 'process._maxListeners'];

/** blockspec wraps members such as Suite.prototype.emit once in a process, and all runs may share those wrappers. */
const PATCHED_BY_BLOCKSPEC = /^(?:Module|Mocha|Runnable|Runner|Suite|Test)\.prototype\./;

/** The plugin adds the global __blockspecRecord, which recorded conditions call. */
const BLOCKSPEC_GLOBAL = /^__blockspec/;

/** A global of one of Mocha's interfaces, such as describe, xit or suiteSetup. The host removes these after each run. */
export const MOCHA_GLOBAL =
  /^(?:x?(?:describe|context|it|specify)|(?:before|after)(?:Each)?|suite\w*|test|setup|teardown|run)$/;

export async function watchForLeftovers({ Mocha, loaders, importPackage, blockspecFile, leftoversFile }) {
  const report = reporterTo(leftoversFile);
  const dist = dirname(blockspecFile);
  const blockspecCode = fs.readFileSync(join(dist, 'blockspec.cjs'), 'utf8');
  const isFromBlockspec = (value) =>
    typeof value === 'function' && blockspecCode.includes(Function.prototype.toString.call(value));

  const objects = sharedObjects(Mocha, await importPackage('chai'));
  const firstMembers = membersOf(objects);
  const firstListeners = new Set(processListeners().map(({ listener }) => listener));
  let usesFastCheck = false;

  function checkMembers() {
    const members = membersOf(objects);
    for (const name of changedMembers(firstMembers, members)) {
      const isPatch = PATCHED_BY_BLOCKSPEC.test(name) && isFromBlockspec(members.get(name)?.value);
      if (!isPatch) report(`it changed ${name}`);
    }
  }

  function checkListeners() {
    for (const { event, listener } of processListeners()) {
      const isHostsOwn = event === 'message';
      const isExpected = isHostsOwn || firstListeners.has(listener) || isFromBlockspec(listener);
      if (!isExpected) report(`it left a listener for the process's ${String(event)} event`);
    }
  }

  async function checkFastCheck() {
    const fastCheck = await importPackage('fast-check');
    const settings = fastCheck.readConfigureGlobal() ?? {};
    if (Object.keys(settings).length > 0) report("it called fast-check's configureGlobal()");
  }

  // Each file that blockspec exports gets its contents by calling one of these functions.
  const entryPoints = createRequire(blockspecFile)('./start.cjs');
  for (const [name, load] of Object.entries(entryPoints)) {
    entryPoints[name] = () => {
      const isUnexpectedLoader = LOADER_ENTRY_POINTS.includes(name) && !loaders.includes(`blockspec/${name}`);
      if (isUnexpectedLoader) report(`it loaded blockspec/${name}, but not by that name on the command line`);
      if (name === 'fast-check') usesFastCheck = true;

      // blockspec is about to wrap some members, which would hide an earlier change to them.
      checkMembers();
      const exports = load();
      return name === 'index' ? withWatchedSetters(exports, report) : exports;
    };
  }

  return {
    isFromBlockspec,

    /** Looks for leftovers at the end of a run. */
    async check() {
      checkMembers();
      checkListeners();
      if (usesFastCheck) await checkFastCheck();
    },
  };
}

/** Each leftover is written at once, as the run may end the process. The run may also have replaced parts of `fs`. */
function reporterTo(file) {
  const { writeSync } = fs;
  const descriptor = fs.openSync(file, 'a');
  return (leftover) => writeSync(descriptor, `${leftover}\n`);
}

/** A call counts even if it throws or is undone, since it can behave differently in a process that has had runs before. */
function withWatchedSetters(blockspec, report) {
  const watched = { ...blockspec };
  for (const name of GLOBAL_SETTERS) {
    watched[name] = (...args) => {
      report(`it called blockspec's global ${name}()`);
      return blockspec[name](...args);
    };
  }
  return watched;
}

function sharedObjects(Mocha, chai) {
  return {
    globalThis,
    process,
    console,
    fs,
    Math,
    JSON,
    Date,
    Object,
    Reflect,
    'Object.prototype': Object.prototype,
    'Array.prototype': Array.prototype,
    'Function.prototype': Function.prototype,
    'Module.prototype': Module.prototype,
    'Mocha.prototype': Mocha.prototype,
    'Runnable.prototype': Mocha.Runnable.prototype,
    'Runner.prototype': Mocha.Runner.prototype,
    'Suite.prototype': Mocha.Suite.prototype,
    'Test.prototype': Mocha.Test.prototype,
    'chai.config': chai.config,
    'chai.assert': chai.assert,
    'chai.Assertion.prototype': chai.Assertion.prototype,
  };
}

/** A map from a name such as "Math.max" to that member's descriptor. */
function membersOf(objects) {
  const members = new Map();
  for (const [objectName, object] of Object.entries(objects)) {
    for (const key of Reflect.ownKeys(object)) {
      // Packages keep their own state on the process and the global object, under symbols.
      const isPrivateState = typeof key === 'symbol' && !objectName.endsWith('.prototype');
      const isExpectedGlobal = MOCHA_GLOBAL.test(String(key)) || BLOCKSPEC_GLOBAL.test(String(key));
      if (isPrivateState || (object === globalThis && isExpectedGlobal)) continue;
      members.set(`${objectName}.${String(key)}`, Object.getOwnPropertyDescriptor(object, key));
    }
  }
  return members;
}

function changedMembers(before, after) {
  const names = new Set([...before.keys(), ...after.keys()]);
  return [...names].filter((name) => hasChanged(name, before.get(name), after.get(name)));
}

function hasChanged(name, before, after) {
  if (CHANGED_BY_NODE.includes(name)) return false;
  if (!before || !after) return true;
  // Node defines many globals by a getter, which replaces itself with the value on first use.
  if (before.get) return false;
  return !Object.is(before.value, after.value);
}

function processListeners() {
  return process.eventNames().flatMap((event) => process.listeners(event).map((listener) => ({ event, listener })));
}

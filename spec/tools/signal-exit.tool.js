// These tools listen for signals through the package signal-exit, which acts only if it is the last listener.

import { join } from 'node:path';
import { expect } from 'chai';
import { EndingRun } from '../support/ending-run.js';
import { createProject, pack } from '../support/install.js';

describe('Ctrl-C cleans up, and stops every resource,', () => {
  let folder;
  let run;
  before(async () => {
    ({ folder } = await createProject([await pack(), 'mocha', 'nyc@17', 'execa@9', 'proper-lockfile@4']));
  });
  afterEach(() => run?.killAll());

  const withModule = (code) => ({ files: { 'tool.mjs': code }, args: ['--require=./tool.mjs'] });
  const WAYS = {
    'under nyc': () => ({ launcher: [join(folder, 'node_modules/.bin/nyc')] }),
    'during a call of execa': () =>
      withModule("import { execa } from 'execa'; execa('sleep', ['20'], { reject: false });"),
    'with proper-lockfile imported': () => withModule("import 'proper-lockfile';"),
  };

  for (const [way, options] of Object.entries(WAYS)) {
    it(way, async () => {
      run = new EndingRun({ parent: folder, env: { WAITS_FOR_SIGNAL: '1' }, ...options() });
      await run.until(() => run.count('when') === 1);
      run.signalAll('SIGINT');

      expect(await run.exitCode(), run.output).not.to.equal(0);
      expect(await run.survivors()).to.deep.equal([]);
      const events = run.log.slice(-6).map(({ event }) => event);
      expect(events).to.deep.equal([
        'cleanup',
        'cache stopped',
        'database stopped',
        'server stopped',
        'report',
        'teardown',
      ]);
    });
  }
});

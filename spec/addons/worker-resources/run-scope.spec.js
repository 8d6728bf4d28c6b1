import { expect } from 'chai';
import { PARALLEL, runMocha, withPrelude } from '../../support/run-mocha.js';

const SETUP = withPrelude(`
  import { once } from 'node:events'; import { createServer } from 'node:http';
  listen({ runStarted: ({ parallel }) => log('run started ' + parallel), runFinished: () => log('run finished') });
  let http;
  export const server = resource('server', {
    scope: 'run',
    async start() {
      log('start');
      http = createServer((_request, response) => response.end('pong')).listen(0, '127.0.0.1');
      await once(http, 'listening');
      return { url: 'http://127.0.0.1:' + http.address().port };
    },
    stop: () => (log('stop'), http.closeAllConnections(), once(http.close(), 'close')),
  });
  export const client = resource('client', { scope: 'spec', use: [server], start: ({ server }) => () => fetch(server.url).then((reply) => reply.text()) });
  export const odd = (name, start) => resource(name, { scope: 'run', start, stop: () => log('stop ' + name) });
  export const [live, cyclic, broken] = [odd('live', () => ({ list: [{ since: new Date() }] })), odd('cyclic', () => { const a = {}; a.a = a; return a; }), odd('broken', () => null.x)];`);
const file = (body) => withPrelude(`import { server, client, odd, live, cyclic, broken } from './setup.mjs'; ${body}`);
const user = (name, more = '') =>
  file(
    `spec('${name}').use(client).feature('pings').expect(async ({ client }) => (await client()) === 'pong')${more};`,
  );
const FILES = {
  'setup.mjs': SETUP,
  'a.spec.mjs': user('a'),
  'b.spec.mjs': user('b'),
  'c.spec.mjs': user('c'),
  'd.spec.mjs': file("feature('alone').expect(() => true);"),
};
// The setup module calls the global listen().
const runWithSetup = (files, options) => runMocha(files, { ...options, needsOwnProcess: true });
const REQUIRES = ['--require', 'blockspec/plugin', '--require', './setup.mjs', '--timeout', '10000'];

for (const [mode, args] of Object.entries({
  serial: REQUIRES,
  'serial without the plugin': REQUIRES.slice(2),
  parallel: [...PARALLEL, ...REQUIRES],
})) {
  describe(`a run resource, ${mode}`, () => {
    const around = (...log) => [`run started ${mode === 'parallel'}`, ...log, 'run finished'];

    it('starts once and stops once, for all tests or for one', async () => {
      expect((await runWithSetup(FILES, { args })).expectGreen(4).log).to.deep.equal(around('start', 'stop'));
      expect((await runWithSetup(FILES, { args: [...args, '--grep', 'b pings'] })).expectGreen(1).log).to.deep.equal(
        around('start', 'stop'),
      );
    });

    it('does not start if no selected test needs it', async () => {
      expect((await runWithSetup(FILES, { args: [...args, '--grep', 'alone'] })).expectGreen(1).log).to.deep.equal(
        around(),
      );
    });

    it('is stopped after --bail', async () => {
      const run = await runWithSetup(
        { ...FILES, 'a.spec.mjs': user('a', '.and(() => false)') },
        { args: [...args, '--bail'] },
      );
      expect([run.code > 0, run.log]).to.deep.equal([true, around('start', 'stop')]);
    });
  });
}

describe('a run resource across workers', () => {
  const args = [...PARALLEL, ...REQUIRES];

  it('is stopped after a worker has crashed', async () => {
    const run = await runWithSetup(
      { ...FILES, 'a.spec.mjs': user('a', ".and(() => process.kill(process.pid, 'SIGKILL'))") },
      { args },
    );
    expect([run.code > 0, run.log]).to.deep.equal([true, ['run started true', 'start', 'stop', 'run finished']]);
  });

  it('explains each condition that is not met', async () => {
    const uses = [
      'use(live)',
      'use(cyclic)',
      'use(broken)',
      "use(odd('local', () => 1))",
      'use(server).dirties(server)',
    ];
    const run = await runWithSetup(
      {
        'setup.mjs': SETUP,
        'a.spec.mjs': file(uses.map((call) => `feature('f').${call}.expect(() => true);`).join('')),
      },
      { args },
    );
    run.expectRed(
      /but live\.list\.0\.since is an instance of Date\..*in a 'spec' resource/,
      'cyclic.a is circular',
      /^Cannot read properties of null[^]*Failed in the start of the resource "broken"/,
      'Define it in a module that is loaded with --require',
      '.dirties() cannot stop the run resource "server"',
    );
    expect(run.log.slice(1, -1)).to.deep.equal(['stop cyclic', 'stop live']);
  });

  it('asks for the plugin', async () => {
    const run = await runWithSetup(
      { 'setup.mjs': SETUP, 'a.spec.mjs': user('a') },
      { args: [...PARALLEL, ...REQUIRES.slice(2)] },
    );
    run.expectRed('Add --require blockspec/plugin');
    expect(run.stderr).to.include('runStarted and runFinished fire only with --require blockspec/plugin');
  });
});

describe('a --require module that tsx loads twice', () => {
  it('still configures, listens and starts its resource once', async () => {
    const files = {
      'package.json': '{ "type": "module" }',
      'setup.ts': `import { configure, listen, resource } from 'blockspec';
        configure({ maxRows: 9 });
        listen({ featureStarted: ({ name }) => console.log(name) });
        export const db = resource('db', { scope: 'run', start: () => console.log('start') });`,
      ...Object.fromEntries(
        ['', 'await 0;', ''].map((first, n) => [
          `s${n}.spec.ts`,
          `import { feature } from 'blockspec'; import { db } from './setup.js'; ${first} feature('${n}').use(db).expect(() => true);`,
        ]),
      ),
    };
    const run = await runMocha(files, { args: ['--import=tsx', '--require', './setup.ts'] });
    expect(run.expectGreen(3).stdout).to.equal('0\nstart\n1\n2\n');
  });
});

describe('a run resource in a serial run', () => {
  it('may be dirtied by a spec, and may be used by every feature', async () => {
    const run = await runWithSetup({
      'setup.mjs': SETUP,
      'a.spec.mjs': file(
        "use(server); spec('s').dirties(server).feature('f').expect(({ server }) => server.url); feature('g').expect(({ server }) => server.url);",
      ),
    });
    expect(run.expectGreen(2).log.slice(1, -1)).to.deep.equal(['start', 'stop', 'start', 'stop']);
  });
});

// The fake clock never jumps over real work. Each kind of work here races a fake timeout, and must win.

import { expect } from 'chai';
import { allGreen, green, red, runMocha, scenarios, withPrelude } from '../../support/run-mocha.js';

const IMPORTS = `
  import { execFile, spawn } from 'node:child_process';
  import nodeCrypto from 'node:crypto';
  import dns from 'node:dns/promises';
  import { once } from 'node:events';
  import http from 'node:http';
  import net from 'node:net';
  import { pipeline } from 'node:stream/promises';
  import { setImmediate as turn, setTimeout as delay } from 'node:timers/promises';
  import { promisify } from 'node:util';
  import { Worker } from 'node:worker_threads';
  import zlib from 'node:zlib';

  const realSetTimeout = setTimeout;
  const file = new URL(import.meta.url);
  const timed = () => feature('f').timeout(20_000).use(fakeClock({ now: 0 }));
  const started = async (server) => (await once(server.listen(0, '127.0.0.1'), 'listening'), server);
  // Its real timer is unreferenced, so that only the request can hold the clock.
  const slowServer = () => started(http.createServer((_request, response) => realSetTimeout(() => response.end('ok'), 30).unref()));
  const close = (server) => server.close().closeAllConnections();
  const urlOf = (server) => 'http://127.0.0.1:' + server.address().port;
  const get = (url) => new Promise((resolve) => http.get(url, (response) => response.resume().on('end', resolve)));
  const fetchText = async (url) => (await fetch(url, { signal: AbortSignal.timeout(50) })).text();
  /** The work must end at the time 0, and the clock must jump again afterwards. */
  const wins = (work) => timed().when(async (vars) => { const timer = delay(100); await work(vars); const time = Date.now(); await timer; return time; })
    .then(({ result }) => result === 0);`;

const declare = scenarios({ needsOwnProcess: true });
const scenario = (title, source, check) => declare(title, `${IMPORTS}\n${source}`, check);

const WORK = {
  'three immediates in a row': 'await turn(); await turn(); await turn();',
  'a file read': 'await fs.promises.readFile(file); await promisify(fs.readFile)(file);',
  'a file stream': 'await fs.createReadStream(file, { highWaterMark: 100 }).toArray();',
  'a DNS lookup': "await dns.lookup('localhost');",
  scrypt:
    "nodeCrypto.randomBytes(4); nodeCrypto.scryptSync('a', 'b', 8); await promisify(nodeCrypto.scrypt)('a', 'b', 64);",
  'Web Crypto': "await crypto.subtle.digest('SHA-512', Buffer.alloc(20e6));",
  gzip: 'await promisify(zlib.gzip)(nodeCrypto.randomBytes(2e6));',
  'a compile of WebAssembly': 'await WebAssembly.instantiate(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0));',
  'a child process': "await promisify(execFile)(process.execPath, ['-e', '']);",
  'a child process with no pipes': "await once(spawn(process.execPath, ['-e', ''], { stdio: 'ignore' }), 'exit');",
  'a child process that cannot start': "await once(spawn('no-such-program'), 'error');",
  'a worker thread': "await once(new Worker('', { eval: true }), 'exit');",
  'messages to and fro': `const { port1, port2 } = new MessageChannel(); port2.on('message', (n) => port2.postMessage(n));
    for (let n = 0; n < 5; n++) { port1.postMessage(n); await once(port1, 'message'); }
    setTimeout(() => port1.close(), 1);`,
  'a real timer': 'await new Promise((resolve) => realSetTimeout(resolve, 20));',
  'a socket': `const server = await started(net.createServer((socket) => realSetTimeout(() => socket.end('ok'), 20).unref()));
    await net.connect(server.address().port, '127.0.0.1').toArray(); server.close();`,
};

describe('the fake clock waits for', () => {
  for (const [name, work] of Object.entries(WORK)) scenario(name, `wins(async () => { ${work} });`, green);

  for (const request of ['fetchText', 'get']) {
    scenario(
      `${request}, and then jumps though the connection is kept alive`,
      `const server = resource('server', { scope: 'iteration', start: slowServer, stop: close });
       wins(({ server }) => ${request}(urlOf(server))).use(server);`,
      green,
    );
    scenario(
      `${request} on the connection of an earlier test`,
      `const server = await slowServer(); after(() => close(server));
       for (let n = 0; n < 3; n++) wins(() => ${request}(urlOf(server)));`,
      allGreen(3),
    );
  }

  scenario(
    'zlib, but not for a stream that waits for its slow reader',
    `timed().when(() => pipeline([zlib.gzipSync(Buffer.alloc(1e6))], zlib.createGunzip(), async (chunks) => { for await (const _chunk of chunks) await delay(1000); }))
       .then(() => Date.now() >= 1000);`,
    green,
  );
  scenario(
    'an open socket, and the timeout says so',
    `timed().timeout(300).given(async (_vars, { defer }) => {
       const server = await started(net.createServer());
       const socket = net.connect(server.address().port, '127.0.0.1');
       defer(() => (socket.destroy(), server.close()));
     }).expect(() => delay(5));`,
    red(/had run for 0 ms[^]*could not jump, because of:\n +a socket to 127\.0\.0\.1:\d+[^]*tickAsync/),
  );
  scenario(
    'a file operation, but a failure does not blame one that began after the last jump',
    `timed().expect(async () => {
       await delay(5);
       void fs.promises.readdir('.');
       return Date.now() < 0;
     });`.replace("(await import('node:fs'))", "process.getBuiltinModule('node:fs')"),
    (run) => expect(run.message).to.include('had run for 5 ms').and.not.include('could not jump'),
  );
  scenario(
    'a request, while eventually and within go on looking',
    `const server = await slowServer(); after(() => close(server));
     timed().given(() => ({ fn: mock() })).when(({ fn }) => void get(urlOf(server)).then(() => fn()))
       .then(interactions(({ fn }) => on(fn)(), { within: 1 }))
       .when(({ fn }) => void get(urlOf(server)).then(() => fn())).then(({ fn }) => eventually(() => fn.callCount === 2, { timeout: 1 }));`,
    green,
  );

  scenario(
    'the answer of a child process or a server that is older than the iteration',
    `const child = spawn(process.execPath, ['-e', 'process.stdin.on("data", () => setTimeout(console.log, 20))']);
     const server = await started(net.createServer((peer) => peer.on('data', () => realSetTimeout(() => peer.write('ok'), 20).unref())));
     const socket = net.connect(server.address().port, '127.0.0.1');
     await once(socket, 'connect');
     after(() => (child.kill(), socket.destroy(), server.close()));
     wins(() => (child.stdin.write('?'), once(child.stdout, 'data')));
     wins(() => (socket.write('?'), once(socket, 'data')));`,
    allGreen(2),
  );
  scenario(
    'fs.watchFile',
    `wins(async ({ tempDir }) => {
       const path = tempDir + '/file';
       const changed = new Promise((resolve) => fs.watchFile(path, { interval: 20 }, ({ size }) => size > 0 && resolve()));
       realSetTimeout(() => fs.writeFileSync(path, 'a'), 30).unref();
       await changed;
       fs.unwatchFile(path);
     }).use(tempDir());`,
    green,
  );
  scenario(
    'a response, but not for its small body to be read',
    `const server = await slowServer(); after(() => close(server));
     wins(() => once(http.get(urlOf(server)), 'response'));`,
    green,
  );
  scenario(
    'an open socket, while within counts its upper limit in real time',
    `const echoed = (times) => timed().given(async (_vars, { defer }) => {
       const server = await started(net.createServer((peer) => { for (let n = 0; n < times; n++) realSetTimeout(() => peer.write('a'), n * 50); }));
       const socket = net.connect(server.address().port, '127.0.0.1');
       defer(() => (socket.destroy(), server.close()));
       return { socket };
     }).when(({ socket }) => void socket.resume()).then(interactions(({ socket }) => onEvent(socket, 'data'), { within: times === 1 ? 50 : 15_000 }));
     echoed(1);
     echoed(2);`,
    ({ states, messages }) =>
      expect([states, messages[0].split(':')[0]]).to.deep.equal([['passed', 'failed'], 'Too many calls']),
  );

  it('an import through a loader’s own thread', async () => {
    const files = {
      'hooks.mjs': `export async function load(url, context, next) {
        if (url.endsWith('late.mjs')) await new Promise((resolve) => setTimeout(resolve, 50));
        return next(url, context);
      }`,
      'late.mjs': '',
      'spec.mjs': withPrelude(`${IMPORTS}
        import { register } from 'node:module';
        register('./hooks.mjs', import.meta.url);
        wins(() => import('./late.mjs'));`),
    };
    (await runMocha(files, { needsOwnProcess: true })).expectGreen();
  });

  it('nothing in a run that has no fake clock', async () => {
    const source = withPrelude(`import { hasSubscribers } from 'node:diagnostics_channel';
      feature('f').expect(() => log(hasSubscribers('undici:request:create')));
      feature('f').use(fakeClock()).expect(() => log(hasSubscribers('undici:request:create')));
      feature('f').expect(() => log(hasSubscribers('undici:request:create')));`);
    expect((await runMocha(source)).log).to.deep.equal([false, true, false]);
  });
});

import { expect } from 'chai';
import { stubbedCase } from '../support/interaction-case.js';
import { green, red, scenariosBothWays } from '../support/run-mocha.js';

const hanging = (calls, declared, stubs = '') =>
  stubbedCase(stubs, `${calls}; await never()`, declared).replace("('f')", "('f').timeout(100)");

describe('a timeout with mocks', () => {
  const scenario = scenariosBothWays();

  scenario(
    'lists the unmet interactions, and the calls that came',
    hanging('a.open(); a.send(2)', 'on(a).open(); on(a).send(1)', 'on(b).close().once()'),
    red(
      /^Timeout[^]*still unmet:\s+a\.send\(1\)\s+expected[^]*Unmatched calls[^]*a\.send\(2\)[^]*b\.close\(\)[^]*counted:\s+a\.open\(\)/,
    ),
  );
  scenario('adds nothing if all are met', hanging('a.open()', 'on(a).open()'), ({ message }) =>
    expect(message)
      .to.match(/^Timeout/)
      .and.not.match(/unmet|callback/),
  );
  scenario('names a callback that was never called', hanging('a.read(() => {})', 'on(a).read(_)'), ({ message }) =>
    expect(message).to.include('a.read(…) was given a callback').and.not.include('taken for an object'),
  );

  const withExpress = (middleware, then, timeout) =>
    `import express from 'express'; import request from 'supertest';
    feature('f').timeout(${timeout}).given(() => ({ mw: mock(), server: express() }))
      .when(({ mw, server }, { defer }) => {
        const listening = server.use(${middleware}).listen(0, '127.0.0.1');
        defer(() => { listening.close(); listening.closeAllConnections(); });
        return new Promise((resolve) => listening.once('listening', () => resolve(request(listening).get('/'))));
      })
      .then(${then});`;
  const CALLS_NEXT = 'interactions(({ mw }) => on(mw)(_, _, _).callsBack())';
  const FIX = '(...args) => mw(...args)';
  const explainsExpress = ({ message }) =>
    expect(message).to.include('mw.handle(…) was given a callback').and.include(FIX);

  scenario('explains a mock that Express takes for an app', withExpress('mw', CALLS_NEXT, 1000), explainsExpress);
  scenario('explains that with no interactions too', withExpress('mw', 'notThrown()', 1000), explainsExpress);
  scenario('gives a fix that works', withExpress(FIX, CALLS_NEXT, 5000), green);
});

// The objects of real libraries, as a failure shows them.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { createProject, pack } from '../support/install.js';

const PACKAGES = ['fastify@5', 'node-fetch@3', 'undici@7', 'jsdom@26', 'global-jsdom@26', 'react@19', 'react-dom@19'];
const TESTING_LIBRARY = ['@testing-library/react@16', '@testing-library/dom@10'];

const RESPONSES = `
  import { setTimeout as sleep } from 'node:timers/promises';
  import { feature } from 'blockspec';
  import Fastify from 'fastify';
  import nodeFetch from 'node-fetch';
  import { request } from 'undici';

  const app = Fastify({ forceCloseConnections: true }).get('/', () => { throw new Error('no such column'); });
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  after(() => app.close());

  // The body must have arrived, and the test must still be able to read it.
  const fails = (send, read) => feature('f')
    .when(async () => { const response = await send(); await sleep(100); return response; })
    .then(({ result }) => result === null)
    .cleanup(async ({ result }) => { if (!(await read(result)).includes('no such column')) throw new Error('used up'); });
  fails(() => app.inject('/'), (response) => response.body);
  fails(() => nodeFetch(url), (response) => response.text());
  fails(() => request(url), (response) => response.body.text());`;

const COMPONENT = `
  import 'global-jsdom/register';
  import { render } from '@testing-library/react';
  import { feature } from 'blockspec';
  import { createElement } from 'react';

  feature('f')
    .when(() => render(createElement('p', { role: 'alert' }, 'Declined')).queryByRole('alert'))
    .then(({ result }) => result === null);`;

describe('a failure', () => {
  let project;
  before(async () => {
    project = await createProject([await pack(), 'mocha', 'chai', 'sinon', ...PACKAGES, ...TESTING_LIBRARY]);
  });

  async function errorsOf(source, args) {
    writeFileSync(join(project.folder, 'a.spec.mjs'), source);
    await project.run('mocha', ...args, '--exit', '--reporter=json', '--reporter-option=output=out.json', 'a.spec.mjs');
    const { failures } = JSON.parse(readFileSync(join(project.folder, 'out.json'), 'utf8'));
    return failures.map(({ err }) => err);
  }

  for (const args of [[], ['--require=blockspec/plugin']]) {
    it(`shows the body of a response from Fastify, node-fetch or undici ${args.join('')}`, async () => {
      const errors = await errorsOf(RESPONSES, args);
      expect(errors).to.have.length(3);
      for (const { message, actual } of errors) {
        expect(message).to.match(/Response 500 .*no such column/);
        expect(message + actual).not.to.match(/Socket|_events|used up/);
      }
    });

    it(`shows an element of React as its markup ${args.join('')}`, async () => {
      const [error] = await errorsOf(COMPONENT, args);
      expect([error.actual, error.expected]).to.deep.equal(['<p role="alert">Declined</p>', 'null']);
    });
  }
});

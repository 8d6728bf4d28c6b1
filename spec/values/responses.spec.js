import { expect } from 'chai';
import { PLUGIN, runMocha, withPrelude } from '../support/run-mocha.js';

const SOURCE = `import http from 'node:http'; import axios from 'axios'; import request from 'supertest';
  const server = http.createServer((_request, response) => response.writeHead(400, { 'content-type': 'application/json' })
    .end(JSON.stringify({ error: 'Bad Request', message: ['name must be longer than or equal to 3 characters', 'age must be a number'] })));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const url = 'http://127.0.0.1:' + server.address().port;
  after(() => server.close().closeAllConnections());
  const get = () => new Promise((resolve) => http.get(url, (response) => setTimeout(resolve, 20, response)));
  const fails = (name, act, read) => feature(name).when(act).then(({ result }) => result.status === 200).cleanup(async ({ result }) => log((await read?.(result))?.length));
  fails('supertest', () => request(url).get('/'));
  fails('axios', () => axios.get(url, { proxy: false, validateStatus: null }));
  fails('node', get, (response) => response.read());
  fails('fetch', () => fetch(url), (response) => response.text());
  feature('chai').when(() => request(url).get('/')).then(({ result }) => expect(result.status).to.equal(200));
  feature('rejected').expect(() => axios.get(url, { proxy: false }));
  feature('#result').expect(() => true).where([{ result: new Response('', { status: 404 }) }]);`;

describe('an HTTP response', () => {
  for (const args of [[], PLUGIN])
    it(`shows its status and the body that is at hand, which is not consumed ${args.join(' ')}`, async () => {
      const { messages, log, titles } = await runMocha(withPrelude(SOURCE), { args });
      for (const message of messages)
        expect(message)
          .to.include('Response 400 Bad Request')
          .and.not.match(/Socket|_events/);
      expect(messages.map((message) => message.includes('age must be a number'))).to.deep.equal([
        true,
        true,
        true,
        false,
        true,
        true,
      ]);
      expect(log).to.deep.equal([null, null, 110, 110]);
      expect(titles.at(-1)).to.match(/^Response \{/);
    });
});

import { expect } from 'chai';
import { runMocha, scenarios } from '../support/run-mocha.js';

describe('the built-in extensions', () => {
  const scenario = scenarios();

  scenario(
    'tempDir gives each iteration an empty folder, and removes it after a failure too',
    () => {
      const folders = [];
      feature('f')
        .use(tempDir(), tempDir())
        .given(({ tempDir }) => (folders.push(tempDir), fs.writeFileSync(`${tempDir}/a`, '', { flag: 'wx' })))
        .expect(({ ok }) => ok)
        .where([{ ok: 1 }, { ok: 0 }]);
      after(() => log(folders.map((folder) => fs.existsSync(folder))));
    },
    (run) => expect([run.states, run.log]).to.deep.equal([['passed', 'failed'], [[false, false]]]),
  );

  scenario(
    'restoreEnv undoes changes, also after a failure',
    () => {
      Object.assign(process.env, { KEPT: '1', REMOVED: '2' });
      feature('f')
        .use(restoreEnv())
        .expect(() => {
          Object.assign(process.env, { KEPT: 'x', ADDED: 'y' });
          delete process.env.REMOVED;
          process.env = {};
          return false;
        });
      after(() => log([process.env.KEPT, process.env.REMOVED, process.env.ADDED]));
    },
    (run) => expect(run.log).to.deep.equal([['1', '2', null]]),
  );

  it('captureOutput shows output only with a failure', async () => {
    const run = await runMocha(() => {
      feature('f')
        .use(captureOutput())
        .given(
          ({ text }) => (
            console.log(text),
            console.error('warning'),
            new Promise((resolve) => process.stdout.write(Buffer.from('é'), resolve))
          ),
        )
        .expect(({ text }) => text.length === 5)
        .where([{ text: 'quiet' }, { text: 'loud' }]);
      after(() => console.log('after'));
    });
    expect([run.stdout, run.stderr]).to.deep.equal(['after\n', '']);
    expect(run.message).to.match(/\n\nstdout:\n {2}loud\n {2}é\n\nstderr:\n {2}warning$/);
  });
});

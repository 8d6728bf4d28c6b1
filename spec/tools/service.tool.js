// docs/service, with real NestJS, TypeORM, supertest and PostgreSQL.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { createProject, emptyFolder, install, pack, projectIn } from '../support/install.js';
import { environmentWith, execute, repository } from '../support/workspace.js';

const PARALLEL = ['--parallel', '--jobs', '2'];

describe('the service example', () => {
  let folder, temporary;
  const extra = (name, blocks) =>
    writeFileSync(
      join(folder, `test/extra-${name}.spec.ts`),
      `import { shopSpec } from './shop.js'; shopSpec('Extra').feature('f')${blocks};`,
    );

  /** In a process group of its own, as in a terminal. It is sent a Ctrl-C if it prints READY. */
  async function mocha(...args) {
    const options = { cwd: folder, env: environmentWith({ TMPDIR: temporary }), detached: true };
    const child = spawn(join(folder, 'node_modules/.bin/mocha'), args, options);
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => {
        output += text;
        if (String(text).includes('READY')) process.kill(-child.pid, 'SIGINT');
      });
    const timer = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), 60_000);
    const [code, signal] = await once(child, 'close');
    clearTimeout(timer);
    return { code: code ?? signal, output };
  }

  before(async () => {
    folder = emptyFolder();
    cpSync(join(repository, 'docs/service'), folder, { recursive: true });
    await install([await pack()], folder);
    // The server may run as another user.
    chmodSync((temporary = mkdtempSync(join(tmpdir(), 'service-'))), 0o755);
  });
  after(() => temporary && rmSync(temporary, { recursive: true, force: true }));

  afterEach('nothing is left behind', async () => {
    for (const name of readdirSync(join(folder, 'test')))
      if (name.startsWith('extra-')) rmSync(join(folder, 'test', name));
    const { stdout } = await execute('ps', ['-e', '-ww', '-o', 'stat=,args=']);
    const isOurs = (line) => !line.startsWith('Z') && (line.includes(folder) || /postgres -D data -F/.test(line));
    expect(stdout.split('\n').filter(isOurs)).to.deep.equal([]);
    expect(readdirSync(temporary).filter((name) => /^(?:postgres|blockspec)-/.test(name))).to.deep.equal([]);
  });

  it('type-checks, with a stub of an overloaded save()', async () => {
    writeFileSync(
      join(folder, 'test/extra-types.ts'),
      `import { _, like, mock, on } from 'blockspec'; import type { Repository } from 'typeorm'; import { Order } from '../src/entities.js';
      const orders = mock<Repository<Order>>('orders');
      on(orders).save(_).resolves(new Order());
      on(orders).save(like({ teas: 2 })).resolves(new Order());
      // @ts-expect-error it fits no overload
      on(orders).save(_).resolves(1);`,
    );
    expect(await projectIn(folder).run('tsc')).to.include({ stdout: '', code: 0 });
  });

  for (const args of [[], [...PARALLEL, '--probe=when'], ['--sequence=random']]) {
    it(`passes with ${args.join(' ') || 'no option'}`, async () => {
      const { code, output } = await mocha(...args);
      expect([code, output.includes('5 passing')], output).to.deep.equal([0, true]);
    });
  }

  for (const args of [[], ['--bail', ...PARALLEL]]) {
    it(`explains a failure by the response's body ${args.join(' ')}`, async () => {
      extra('a', ".when(({ http }) => http.post('/orders').send({})).then(({ result }) => result.status === 201)");
      const { code, output } = await mocha(...args);
      expect([code, output.includes("Response 401 Unauthorized { message: 'Unauthorized'")], output).to.deep.equal([
        1,
        true,
      ]);
    });
  }

  for (const args of [[], PARALLEL]) {
    it(`stops on Ctrl-C ${args.join(' ')}`, async () => {
      extra('a', ".timeout(0).expect(() => new Promise(() => console.log('READY')))");
      const { code, output } = await mocha(...args);
      expect(output).to.include('READY');
      // After a parallel run has died of its signal, Mocha's own command may exit with 0.
      if (args.length === 0) expect(code).not.to.equal(0);
    });
  }

  it('goes on when a worker is killed while it holds the lock', async () => {
    extra('a', ".lock('export file').expect(() => process.kill(process.pid, 'SIGKILL'))");
    const { code, output } = await mocha(...PARALLEL);
    expect([code !== 0, output.includes('5 passing')], output).to.deep.equal([true, true]);
  });
});

describe('after blockspec init, decorators have their metadata', () => {
  let project;
  before(async () => {
    project = await createProject([
      await pack(),
      'mocha',
      'chai',
      'sinon',
      'typescript@6',
      'reflect-metadata',
      '@swc-node/register',
      '@swc/core',
    ]);
    const compilerOptions = {
      module: 'nodenext',
      target: 'es2023',
      sourceMap: true,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
    };
    writeFileSync(join(project.folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  });

  for (const type of ['commonjs', 'module']) {
    it(`in a package of the type ${type}`, async () => {
      const path = (name) => join(project.folder, name);
      writeFileSync(
        path('package.json'),
        JSON.stringify({ ...JSON.parse(readFileSync(path('package.json'), 'utf8')), type }),
      );
      rmSync(path('.mocharc.json'), { force: true });
      await project.run('blockspec', 'init');
      writeFileSync(
        path('test/injected.spec.ts'),
        `import 'reflect-metadata'; import { feature } from 'blockspec';
        @((_class: object) => {}) class Service { constructor(readonly date: Date) {} }
        feature('f').expect(() => Reflect.getMetadata('design:paramtypes', Service).pop() === Date);
        feature('g').expect(() => false);`,
      );
      const { stdout, stderr } = await project.run('mocha', ...PARALLEL);
      expect(stdout, stderr).to.include('3 passing').and.include('injected.spec.ts:4:');
    });
  }
});

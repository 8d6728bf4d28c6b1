import { captureOutput, feature, resource, type Spec, spec, tempDir, use } from 'blockspec';
import { exactly } from './exactly.js';

const server = resource('server', {
  scope: 'run',
  start: async () => ({ url: 'x' }),
  stop: (value) => exactly<string>()(value.url),
});
const db = resource('db', { scope: 'spec', use: [server], start: ({ server }) => new Map([[server.url, 1]]) });
// @ts-expect-error a resource sees only what it uses
resource('other', { scope: 'spec', start: ({ server }) => server });

const outer = spec('outer')
  .tag('a', { level: 1 })
  .use(db, tempDir(), captureOutput())
  .setupSpec(({ db }) => ({ schema: db.size }))
  .setup(async ({ schema, tempDir }) => ({ subject: [tempDir], next: schema + 1 }))
  .cleanup(({ subject }, { error }) => exactly<string[]>()(subject) && exactly<unknown>()(error))
  .cleanupSpec(({ schema }) => exactly<number>()(schema));
// @ts-expect-error setupSpec runs before any setup
outer.setupSpec(({ subject }) => subject);
// @ts-expect-error and before any iteration's resource
outer.setupSpec(({ tempDir }) => tempDir);

outer
  .spec('inner')
  .setup(({ next }) => ({ flag: next > 0 }))
  .feature<{ a: number }>('f')
  .skipIf(({ a }) => exactly<number>()(a))
  .use(server)
  .expect(
    ({ db, flag, server }) =>
      exactly<Map<string, number>>()(db) && exactly<boolean>()(flag) && exactly<string>()(server.url),
  )
  .retry({ times: 1, on: RangeError })
  .use({ name: 'inline', aroundBlock: (block, proceed) => exactly<string>()(block.label) && proceed() })
  // @ts-expect-error no such variable
  .and(({ nope }) => nope)
  .where([{ a: 1 }])
  .rollup()
  .only();

feature('f')
  .where([{ a: 1 }])
  .use(tempDir())
  .expect(({ tempDir }) => exactly<string>()(tempDir));
spec('s').use({ name: 'inline', visitFeature: (visited) => visited.tags.includes('a') && visited.skip() });
use({ name: 'inline', aroundIteration: (_iteration, proceed) => proceed() }, server);

function contract(implementation: Spec<{ subject: string[] }>): void {
  implementation.feature('f').expect(({ subject }) => exactly<string[]>()(subject));
}
contract(outer);
// @ts-expect-error the subject is of another type
contract(spec('s').setup(() => ({ subject: 1 })));
// @ts-expect-error there is no subject
contract(spec('s'));

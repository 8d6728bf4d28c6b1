import { _, anyArgs, feature, like, matchesSnapshot, mock, on, resource, that } from 'blockspec';
import { exactly } from './exactly.js';

interface User { id: number; name: string }
interface Repository<Entity> {
  save<T extends Partial<Entity>>(entities: T[], options: { reload: false }): Promise<T[]>;
  save<T extends Partial<Entity>>(entities: T[], options?: { chunk?: number }): Promise<(T & Entity)[]>;
  save<T extends Partial<Entity>>(entity: T, options?: { chunk?: number }): Promise<T & Entity>;
  find(id: number): string;
  find(where: { name: string }, limit: number): string[];
}
declare const user: User;
const repo = mock<Repository<User>>('repo');

// An answer may fit any overload that the arguments fit.
on(repo).save(_).resolves(user);
on(repo).save(_).once().resolves([user]);
on(repo).save(anyArgs).resolves(user);
on(repo).save(like({ name: 'ann' })).resolves(user);
on(repo).save(user).answers(async (given) => ({ ...user, ...given }));
on(repo).find(that((id) => exactly<number>()(id))).returns('a');
// @ts-expect-error it fits no overload
on(repo).save(_).resolves('text');
// @ts-expect-error these arguments do not fit the overload that gives a list
on(repo).find(1).returns(['a']);
// @ts-expect-error nor does one argument
on(repo).find(_).returns(['a']);
// @ts-expect-error a misspelt member
on(repo).find({ name: 'a', nome: 'b' }, 1);

resource('db', { scope: 'worker', start: (_used, { worker }) => exactly<number>()(worker) });
// @ts-expect-error only a worker's resource gets its number
resource('db', { scope: 'spec', start: (_used, { worker }) => worker });
feature('f').lock('mail').expect(() => matchesSnapshot({ users: [user] }, { name: 'n', mask: { users: [{ id: that((id) => id > 0) }] } }));
matchesSnapshot(JSON.parse('{}'), { mask: { any: { part: _ } } });
// @ts-expect-error a user has no key
matchesSnapshot(user, { mask: { key: _ } });
// @ts-expect-error a leaf must be a matcher
matchesSnapshot(user, { mask: { id: 1 } });
// @ts-expect-error an item's members are no list's
on(mock<{ all(users: User[]): void }>()).all(like({ name: 'ann' }));

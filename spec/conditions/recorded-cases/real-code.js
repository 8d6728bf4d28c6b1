export const PRELUDE = `
  import { createHash } from 'node:crypto';
  import { EventEmitter, once } from 'node:events';
  import { readFile, stat } from 'node:fs/promises';
  import path from 'node:path';
  import querystring from 'node:querystring';
  import { Readable } from 'node:stream';
  import { format } from 'node:util';
  import { gunzipSync, gzipSync } from 'node:zlib';
  import dayjs from 'dayjs';
  import { JSDOM } from 'jsdom';
  import lodash from 'lodash';
  import { DateTime, Duration } from 'luxon';
  import { z } from 'zod';
  const slugify = (text) => text.toLowerCase().replace(/\\W+/g, '_');
  class Money { #cents; constructor(cents) { this.#cents = cents; } plus(other) { return new Money(this.#cents + other.#cents); } equals(other) { return this.#cents === other.#cents; } }
  const { document } = new JSDOM('<ul><li class="a b">Tea</li><li id="last">Jam</li></ul><input value="seven">').window;
  const User = z.object({ name: z.string(), age: z.number().min(18) });
  const variables = () => ({
    title: 'Hello World', day: dayjs('2024-02-28'), time: DateTime.utc(2024, 2, 28), stack: ['ab', 'cd'],
    users: new Map([[1, { city: 'Bergen' }]]), people: [{ name: 'Ann', age: 31 }, { name: 'Bob', age: 17 }],
    repo: { count: async () => 4711, find: async (id) => ({ id, state: 'draft' }) },
  });`;

/** A condition that fails, and a value that only running it can tell. */
export const CASES = [
  ["slugify(title) === 'hello-world'", "'hello_world'"],
  ["stack.pop() === 'c'", "'cd'"],
  ["stack.shift() + stack.shift() === ''", "'abcd'"],
  ["users.get(2).city === 'Oslo'", /^[ |]+undefined/m],
  ["users.get(1)?.city.toUpperCase() === 'OSLO'", "'BERGEN'"],
  ['new Money(150).plus(new Money(275)).equals(new Money(1))', '425'],
  ['people.sort((a, b) => a.age - b.age)[0].age * 2 === 62', '34'],
  ['(await repo.count()) === 2', '4711'],
  ["(await repo.find(7)).state === 'sent'", "'draft'"],
  ['(await Promise.all([repo.count(), repo.count()])).reduce((a, b) => a + b) === 0', '9422'],
  ["(await Promise.allSettled([Promise.reject(1)]))[0].status === 'fulfilled'", "'rejected'"],
  ['[stack.length === 2, (await repo.count()) < 9]', '4711'],
  ["day.format('YYYY-MM-DD') === '2024-03-02'", "'2024-02-28'"],
  ["day.add(1, 'day').format('D MMM') === '1 Mar'", "'29 Feb'"],
  ["day.diff('2023-01-01', 'day') === 1", '423'],
  ["day.endOf('year').format('dddd') === 'Monday'", "'Tuesday'"],
  ["day.add(1, 'year').year() < 2000", '2025'],
  ["time.plus({ days: 2 }).toISODate() === '2024-03-02'", "'2024-03-01'"],
  ["time.setZone('Asia/Tokyo').offset === 0", '540'],
  ["time.setLocale('en').toFormat('cccc') === 'Monday'", "'Wednesday'"],
  ["Duration.fromISO('PT2H').as('seconds') === 60", '7200'],
  ["DateTime.fromISO('never').invalidReason === null", "'unparsable'"],
  ["lodash.camelCase(title) === 'HelloWorld'", "'helloWorld'"],
  ["lodash.sumBy(people, 'age') === 50", '48'],
  ["lodash.chunk([...title], 4).at(-1).join('') === 'd'", "'rld'"],
  ['lodash.isEqual(lodash.map(people, (one) => one.age + 1), [])', '[ 32, 18 ]'],
  ["lodash(people).map('name').join('+') === ''", "'Ann+Bob'"],
  ['lodash.truncate(title, { length: 8 }) === title', "'Hello...'"],
  ["lodash.template('<%= name %>!')(people[0]) === 'Hi'", "'Ann!'"],
  ["User.safeParse(people[1]).error.issues[0].code === 'custom'", "'too_small'"],
  ["z.string().trim().toUpperCase().parse(title) === ''", "'HELLO WORLD'"],
  ["z.coerce.number().parse('0x1F') === 0", '31'],
  ["(await User.safeParseAsync({})).error.issues[0].code === 'custom'", "'invalid_type'"],
  ["document.querySelector('li').textContent === 'Jam'", "'Tea'"],
  ["document.querySelectorAll('li').length * 111 === 333", '222'],
  ["document.querySelector('li').classList.contains('c')", '<li class="a b">'],
  ["document.querySelector('input').value === '8'", "'seven'"],
  ["document.getElementById('last').parentElement.tagName === 'OL'", "'UL'"],
  ["document.querySelector('h1').textContent === 'Shop'", /^[ |]+null/m],
  ["path.posix.join('a', '..', 'b', 'c') === 'a'", "'b/c'"],
  ["path.parse('/x/a.tar.gz').name === 'a'", "'a.tar'"],
  ["new URL('../b?q=1', 'https://example.com/a/c/').pathname === '/b'", "'/a/b'"],
  ["new URLSearchParams({ title }).toString() === ''", "'title=Hello+World'"],
  ["querystring.stringify({ title }) === ''", "'title=Hello%20World'"],
  ["createHash('md5').update(title).digest('hex') === ''", 'b10a8db164e0754105b7a99be72e3fe5'],
  ["Buffer.from(title).toString('base64') === ''", "'SGVsbG8gV29ybGQ='"],
  ['gunzipSync(gzipSync(title + title)).length === 0', '22'],
  ["format('%s is %d', people[0].name, 3) === ''", "'Ann is 3'"],
  ["new TextEncoder().encode('€').at(0) === 0", '226'],
  ["new Intl.NumberFormat('en').format(1234567) === ''", "'1,234,567'"],
  ["new Intl.ListFormat('en').format(stack) === ''", "'ab and cd'"],
  ["new Date(Date.UTC(2024, 1, 30)).toISOString() === ''", '2024-03-01T'],
  ["JSON.stringify(structuredClone(people[0])) === '{}'", '{"name":"Ann","age":31}'],
  ["/o\\s\\w/g.exec(title)[0] === ''", "'o W'"],
  ["title.matchAll(/l+./g).next().value[0] === ''", "'llo'"],
  ["new Headers({ A: title }).get('a').length === 0", '11'],
  ["(await new Response('[40, 2]').json()).join('') === ''", "'402'"],
  ["(await new Blob([title, '!']).text()) === ''", "'Hello World!'"],
  ["(await Readable.from(stack).toArray()).join('/') === ''", "'ab/cd'"],
  ["(await readFile('data.txt', 'utf8')) === 'coffee'", "'cocoa'"],
  ["(await stat('data.txt')).size * 100 === 0", '500'],
  ['new EventEmitter().getMaxListeners() === 3', '10'],
  ["(await once(Readable.from([title.slice(6)]), 'data'))[0] === ''", "'World'"],
  ["AbortSignal.abort().reason.name === 'TimeoutError'", "'AbortError'"],
];

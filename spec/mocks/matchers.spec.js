import { _, anyArgs, not, same, that } from 'blockspec';
import { expect } from 'chai';
import sinon from 'sinon';
import { argumentCases } from '../support/argument-cases.js';

const list = [1];

describe('matchers', () =>
  argumentCases([
    [() => [_], () => [undefined], () => [], () => [1, 2]],
    [() => [1, anyArgs], () => [1], () => [], () => [2, 3]],
    [() => [anyArgs], () => [1, 2, 3]],
    [() => [that((n) => n > 1)], () => [2], () => [1]],
    [() => [that((n) => expect(n).to.equal(2))], () => [2], () => [1]],
    [() => [that((user) => user.active)], () => [{ active: true }], () => [{}]],
    [() => [not(1)], () => [2], () => [1]],
    [() => [not(sinon.match.string)], () => [2], () => ['x']],
    [() => [same(list)], () => [list], () => [[1]]],
    [() => [sinon.match({ x: 1 })], () => [{ x: 1, y: 2 }], () => [{ x: 2 }], () => [null]],
    [
      () => [{ id: _, tags: [sinon.match.string] }],
      () => [{ id: 1, tags: ['x'] }],
      () => [{ id: 1, tags: [1] }],
      () => [{ tags: ['x'] }],
    ],
    [
      () => [new Set([{ k: _ }, { k: 1 }])],
      () => [new Set([{ k: 1 }, { k: 2 }])],
      () => [new Set([{ k: 3 }, { k: 2 }])],
    ],
    [() => [sinon.match((user) => user.id)], () => [{ id: 1 }]],
    [() => [new Set([_, 1])], () => [new Set([1, 2])], () => [new Set([2, 3])]],
  ]));

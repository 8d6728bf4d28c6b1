import { feature, thrown } from 'blockspec';
import { Stack } from './stack.js';

feature('a stack gives back the last item first')
  .given('an empty stack', () => ({ stack: new Stack<string>() }))
  .when('two items are pushed', ({ stack }) => {
    stack.push('first');
    stack.push('second');
  })
  .then('it holds both', ({ stack }) => stack.size === 2)
  .when('one is popped', ({ stack }) => stack.pop())
  .then('that is the second', ({ result }) => result === 'second');

feature('an empty stack has nothing to pop')
  .given('an empty stack', () => new Stack<string>())
  .as('stack')
  .when('it is popped', ({ stack }) => stack.pop())
  .then('it says so', thrown(RangeError, /empty/));

import { feature, interactions, mock, on } from 'blockspec';
import { Publisher, type Subscriber } from './publisher.js';

// prettier-ignore
feature('publishing #message')
  .given('a publisher with one subscriber', () => {
    const subscriber = mock<Subscriber>('subscriber');
    return { subscriber, publisher: new Publisher([subscriber]) };
  })
  .when('#message is sent', ({ publisher, message }) => publisher.send(message))
  .then('the subscriber gets it once', interactions(({ subscriber, message }) => {
    on(subscriber).receive(message).returns('ok');
  }))
  .and('#result.delivered delivery is reported', ({ result, count }) => result.delivered === count)
  .where`
    message | count
    hello   | 1
    ${''}   | 1
  `;

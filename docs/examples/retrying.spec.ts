import { _, fakeClock, feature, interactions, like, mock, on, onEvent } from 'blockspec';
import { type Handler, JobQueue } from './job-queue.js';

feature('a job is tried three times')
  .use(fakeClock())
  .given('a handler that always fails', () => {
    const handler = mock<Handler>();
    on(handler)(_).rejects(new Error('The server is down'));
    return { handler, queue: new JobQueue(handler) };
  })
  .when('a job is added', ({ queue }) => queue.add('mail'))
  .then(
    'it is given up within an hour',
    interactions(
      ({ queue, handler }) => {
        on(handler)('mail').times(3);
        onEvent(queue, 'dead', like({ job: 'mail' }));
      },
      { within: 3_600_000 },
    ),
  );

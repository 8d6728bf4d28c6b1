import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import { EventEmitter as EventEmitter3 } from 'eventemitter3';
import { _, anyArgs, like, onEvent, spy, that } from 'blockspec';

interface Events {
  done: [result: { job: string; tags: string[] }, ms: number];
  idle: [];
}
class Queue extends EventEmitter<Events> {
  size = 0;
}
declare const emitter: EventEmitter<Events>;
declare const queue: Queue;

onEvent(emitter, 'done').twice();
onEvent(emitter, 'done', { job: 'mail', tags: ['a'] }, 1);
onEvent(emitter, 'done', like({ job: 'mail' }), anyArgs);
onEvent(emitter, 'done', _, that((ms) => ms > 1));
// @ts-expect-error The emitter has no such event.
onEvent(emitter, 'dome');
// @ts-expect-error The time is a number.
onEvent(emitter, 'done', _, 'slow');
// @ts-expect-error An event has no answers.
onEvent(emitter, 'idle').returns(1);

onEvent(queue, 'done');
onEvent(queue, 'done', { job: 'mail', tags: ['a'] }, 1);
onEvent(queue, 'done', { job: _, tags: [] }, _);
onEvent(queue, 'done', like({ job: 'mail' }), anyArgs);
onEvent(queue, 'done', like({ job: 'mail' }), that((ms: number) => ms > 1));
onEvent(spy(queue), 'idle');
// @ts-expect-error The subclass has no such event.
onEvent(queue, 'dome');
// @ts-expect-error The time is a number.
onEvent(queue, 'done', _, 'slow');
// @ts-expect-error The job is a string.
onEvent(queue, 'done', { job: 1, tags: [] }, 1);

declare const other: EventEmitter3<{ done: [job: string] }>;
onEvent(other, 'done', 'mail');
// @ts-expect-error The job is a string in eventemitter3 too.
onEvent(other, 'done', 1);

onEvent(new EventEmitter(), Symbol('any'), 1, 'two');
onEvent(new Readable(), 'data', 'chunk');
onEvent(process, 'warning', like({ name: 'Warning' }));
onEvent(new AbortController().signal, 'abort', like({ type: 'abort' }));
// @ts-expect-error The event of an EventTarget has one argument.
onEvent(new EventTarget(), 'ping', _, _);
// @ts-expect-error This is no target.
onEvent({}, 'ping');

import { brand, misuse, namedError } from '../../model/errors.js';
import type { ResourceModel } from '../../model/resource-model.js';
import { failureOf } from '../../run/failures/failure.js';
import { resourceActivity, type StartedResource } from '../../run/lifetimes/resources.js';
import { warn } from '../../support/stderr.js';
import { HOST_VARIABLE, type Reply, type Request } from './protocol.js';

/** Gets a run resource's value from the main process, which starts it when the first worker asks. */
export async function acquireFromHost(resource: ResourceModel): Promise<StartedResource> {
  try {
    const { value, error } = await ask(resource);
    if (!error) return { value };
    const rebuilt = Object.assign(namedError(error.name, error.message), { stack: error.stack });
    throw error.isMisuse ? brand(rebuilt, 'misuse') : rebuilt;
  } catch (error) {
    return { failure: failureOf(error, resourceActivity(resource, 'start')) };
  }
}

export function reportToHost(failure: string): void {
  send(process.env[HOST_VARIABLE] ?? '', { failure }).catch(() => warn(failure));
}

async function ask(resource: ResourceModel): Promise<Reply> {
  const path = process.env[HOST_VARIABLE];
  if (!path) {
    throw misuse(
      `Under --parallel, the run resource "${resource.name}" is started by the main process. ` +
        'Add --require blockspec/plugin, and define the resource in a module that is loaded with --require too.',
    );
  }
  const text = await send(path, { key: resource.key() });
  if (text === '') throw new Error('The main process ended before it had started the resource.');
  return JSON.parse(text) as Reply;
}

async function send(path: string, request: Request): Promise<string> {
  const socket = process.getBuiltinModule('node:net').connect(path).setEncoding('utf8');
  socket.write(`${JSON.stringify(request)}\n`);
  let text = '';
  for await (const chunk of socket) text += chunk as string;
  return text;
}

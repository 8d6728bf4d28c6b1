import { configure, resource } from 'blockspec';
import { startPostgres, stopPostgres } from './postgres.js';

configure({ strict: 'all', forgetCalls: true, restoreSpies: true });

declare module 'blockspec' {
  interface Types {
    closed: true;
  }
}

export const server = resource('server', { scope: 'run', start: startPostgres, stop: stopPostgres });

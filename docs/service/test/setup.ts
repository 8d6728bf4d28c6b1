import { configure, resource } from 'blockspec';
import { startPostgres, stopPostgres } from './postgres.js';

configure({ strict: 'all', forgetCalls: true, restoreSpies: true });

export const server = resource('server', { scope: 'run', start: startPostgres, stop: stopPostgres });

import { runCommand } from './report/command.js';

process.exitCode = runCommand(process.argv.slice(2));

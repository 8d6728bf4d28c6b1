import { runCommand } from '../command/command.js';

process.exitCode = runCommand(process.argv.slice(2));

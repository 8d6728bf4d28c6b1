import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const COMMAND_NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** These turn off the GPU, and the browser's own use of the network. */
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** Starts the browser that CHROMIUM names, or else the first one on the PATH. */
export function launchBrowser() {
  const executablePath = process.env.CHROMIUM ?? findOnPath();
  if (!executablePath) throw new Error('No Chromium was found. Install it, or set CHROMIUM to its path.');
  return chromium.launch({ executablePath, args: FLAGS });
}

function findOnPath() {
  const folders = process.env.PATH.split(delimiter);
  const candidates = folders.flatMap((folder) => COMMAND_NAMES.map((name) => join(folder, name)));
  return candidates.find((path) => existsSync(path));
}

// This is `npm run build`, which makes dist/ from lib/.
//
// All the code goes into one CommonJS file, because Node is slow to load many small modules. The file is not an ES
// module, because tsx would compile that again, into code that is slower to run. Each entry point is a thin wrapper
// around that file, in two forms: an ES module and a CommonJS one.

import { rmSync } from 'node:fs';
import { bundleLibrary } from './bundle.js';
import { writeDeclarations } from './declarations.js';
import { writeEntryPoints } from './entry-points.js';
import { bundleEsOnlyPackages } from './es-only-packages.js';
import { writeOxlintConfig } from './oxlint-config.js';
import { bundleViewer } from './viewer.js';

rmSync('dist', { recursive: true, force: true });
writeDeclarations();
await bundleLibrary({ hasSourceMap: process.argv.includes('--sourcemap') });
await bundleEsOnlyPackages();
writeEntryPoints();
writeOxlintConfig();
// This must come last. The tests look at the date of dist/viewer/main.js to tell whether the whole build is up to date.
bundleViewer();

// npm run build
//
// The code is one CommonJS file, and each entry point is a thin ES module, and a thin CommonJS one, around it. Node is slow
// to load many small modules, and tsx would compile an ES module again, into code that is slower to run.

import { rmSync } from 'node:fs';
import { bundleLibrary } from './bundle.js';
import { writeEntryPoints } from './entry-points.js';
import { bundleEsOnlyPackages } from './es-only-packages.js';
import { writeDeclarations, writeOxlintConfig, writeViewer } from './other-outputs.js';

rmSync('dist', { recursive: true, force: true });
writeDeclarations();
await bundleLibrary({ hasSourceMap: process.argv.includes('--sourcemap') });
await bundleEsOnlyPackages();
writeEntryPoints();
writeOxlintConfig();
// The tests take the time of the viewer for the time of the whole build, so it comes last.
writeViewer();

import { buildSync } from 'esbuild';

/** Bundles the script and the style sheet that each HTML report embeds. */
export function bundleViewer(): void {
  buildSync({
    entryPoints: ['lib/addons/report/viewer/main.ts', 'lib/addons/report/viewer/style.css'],
    bundle: true,
    minify: true,
    outdir: 'dist/viewer',
    logLevel: 'warning',
  });
}

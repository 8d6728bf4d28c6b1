// Writes the HTML report. The page holds the report as JSON, and the script from ../viewer/, which draws it in the
// browser.

import type { Report } from '../../../model/report.js';
import { readText } from '../../../support/files/file-system.js';

export function toHtml(report: Report): string {
  const script = readViewerFile('main.js');
  const style = readViewerFile('style.css');
  // The user's text is only in this JSON, from which the viewer makes text nodes. With `<` escaped, that text cannot
  // close the `<script>` element.
  const json = JSON.stringify(report).replaceAll('<', '\\u003c');
  // As a second guard, the browser is to run only this script and this style, and to load nothing.
  const policy = `default-src 'none'; img-src data:; script-src ${policyHashOf(script)}; style-src ${policyHashOf(style)}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>Specification</title>
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript.</noscript>
<script type="application/json" id="report">${json}</script>
<script>${script}</script>
</body>
</html>
`;
}

/** This code runs from the bundle in dist/, and the build puts the viewer in dist/viewer/. */
function readViewerFile(name: string): string {
  return readText(new URL(`viewer/${name}`, import.meta.url));
}

function policyHashOf(source: string): string {
  // `node:crypto` is slow to load, and most runs write no page.
  const { createHash } = process.getBuiltinModule('node:crypto');
  const hash = createHash('sha256').update(source).digest('base64');
  return `'sha256-${hash}'`;
}

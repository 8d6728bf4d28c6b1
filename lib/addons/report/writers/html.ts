import { createHash } from 'node:crypto';
import type { Report } from '../../../model/report.js';
import { readText } from '../../../support/files/file-work.js';

function asset(name: string): string {
  return readText(new URL(`viewer/${name}`, import.meta.url));
}

function hashOf(source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
}

/** Users' text reaches the page only as JSON, from which the viewer makes text nodes. The policy is a second guard. */
export function toHtml(report: Report): string {
  const [script, style] = [asset('main.js'), asset('style.css')];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; script-src ${hashOf(script)}; style-src ${hashOf(style)}">
<title>Specification</title>
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript.</noscript>
<script type="application/json" id="report">${JSON.stringify(report).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</body>
</html>
`;
}

import { writeFileSync } from 'node:fs';
import eslintConfig from '../entries/eslint.js';

/**
 * `blockspec/eslint` turns off some lint rules for spec files. oxlint cannot read that config, so this writes the same
 * rules as JSON for oxlint.
 */
export function writeOxlintConfig(): void {
  const rules: Record<string, 'off'> = {};
  for (const eslintName of Object.keys(eslintConfig.rules)) {
    // oxlint does not have the rules of ESLint's plugin for Mocha.
    if (eslintName.startsWith('mocha/')) continue;
    const oxlintName = eslintName.replace('@typescript-eslint', 'typescript');
    rules[oxlintName] = 'off';
  }
  const config = { overrides: [{ files: eslintConfig.files, rules }] };
  writeFileSync('dist/oxlint.json', JSON.stringify(config));
}

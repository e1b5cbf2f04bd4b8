// The import order of src. Running this writes it into layers.biome.jsonc, from which the linter enforces it.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** A group imports only from those before it. */
export const GROUPS = [
  'base',
  'design',
  'faults',
  'sim',
  'sat',
  'tester',
  'atpg',
  'report',
  'analysis',
  'run',
  'api',
  'cli',
];
export const LAYERS_FILE = fileURLToPath(new URL('../layers.biome.jsonc', import.meta.url));

export function layersText() {
  const overrides = GROUPS.slice(0, -1).map((name, at) => {
    const group = [...GROUPS.slice(at + 1).map((later) => `**/${later}/**`), '**/../index.js'];
    const noRestrictedImports = { level: 'error', options: { patterns: [{ group }] } };
    return JSON.stringify({ includes: [`src/${name}/**`], linter: { rules: { style: { noRestrictedImports } } } });
  });
  return `// Written by scripts/layers.mjs.\n{ "overrides": [\n  ${overrides.join(',\n  ')}\n] }\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(LAYERS_FILE, layersText());

import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The path of a file in dist/. The bundles lie there themselves; sources that are run directly lie three levels off. */
export function builtFile(name: string): string {
  // In the CommonJS bundles this is a path already.
  const here = import.meta.url.startsWith('file:') ? fileURLToPath(import.meta.url) : import.meta.url;
  return join(dirname(here), here.endsWith('.ts') ? '../../../dist' : '.', name);
}

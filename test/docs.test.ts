// Runs the commands of the README and the guides as a reader would, and checks every link between pages.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { GROUPS, LAYERS_FILE, layersText } from '../scripts/layers.mjs';
import { REFERENCE_FILE, referenceText } from '../scripts/reference.js';
import { COMMANDS } from '../src/cli/commands.js';
import { ROOT, scratchFolder } from './support/files.js';

const pagesIn = (folder: string) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `${folder}/${name}`);
const textOf = (page: string) => readFileSync(join(ROOT, page), 'utf8');
const GUIDES = ['README.md', ...pagesIn('docs/guides')];
const OUTSIDE_TOOLS = ['yosys', 'iverilog', 'berkeley-abc'];

const blocksOf = (page, language) =>
  [...textOf(page).matchAll(new RegExp(`\`{3}${language}\n(.*?)\`{3}`, 'gs'))].map(([, block]) => block);

function readersFolder() {
  const cwd = scratchFolder();
  symlinkSync(join(ROOT, 'circuits'), join(cwd, 'circuits'));
  return cwd;
}

function shell(cwd, script) {
  const env = { ...process.env, NODE: process.execPath, CLI: join(ROOT, 'dist', 'cli.cjs') };
  return spawnSync('sh', ['-exc', `dchain() { "$NODE" "$CLI" "$@"; }\n${script}`], { cwd, env, encoding: 'utf8' });
}

describe('the manual', () => {
  it.for(GUIDES)('has commands in %s that all succeed', (page, context) => {
    // The install check runs those of npm.
    const blocks = blocksOf(page, 'sh').filter((block) => !block.startsWith('npm'));
    const script = blocks.join('');
    const missing = OUTSIDE_TOOLS.find((tool) => script.includes(tool) && spawnSync('which', [tool]).status !== 0);
    if (missing) context.skip(`${missing} is not installed`);
    expect(script).toContain('dchain ');
    const run = shell(readersFolder(), script);
    expect(run.status, run.stderr).toBe(0);
  });

  it('has a reference page and layer rules that are up to date', () => {
    expect(readFileSync(REFERENCE_FILE, 'utf8')).toBe(referenceText());
    expect(readFileSync(LAYERS_FILE, 'utf8')).toBe(layersText());
    expect(readdirSync(join(ROOT, 'src')).sort()).toEqual([...GROUPS, 'index.ts'].sort());
  });

  it.each(['', ...COMMANDS.map(({ name }) => name)])(
    'has examples in "dchain %s --help" that all succeed',
    (command) => {
      const cwd = readersFolder();
      const examples = shell(cwd, `dchain ${command} --help`)
        .stdout.split('Examples:')[1]
        .match(/^ {2}dchain .*/gm);
      const run = shell(cwd, examples.join('\n'));
      expect(run.status, run.stderr).toBe(0);
    },
  );

  it('has a plug-in of under 40 lines that works as the page says', () => {
    const cwd = readersFolder();
    const [source] = blocksOf('docs/plugins.md', 'js');
    expect(source.split('\n').length).toBeLessThan(40);
    writeFileSync(join(cwd, 'miswire.mjs'), source);
    const { status, stdout, stderr } = shell(cwd, blocksOf('docs/plugins.md', 'sh').join(''));
    expect(status, stderr).toBe(0);
    expect(stdout).toMatch(/miswired gates\n +harmless +\d+.*sum miswired in full_adder is testable/s);
  });

  it('has programs on the library page that run', () => {
    const cwd = readersFolder();
    const library = pathToFileURL(join(ROOT, 'dist', 'index.js'));
    const printed = blocksOf('docs/api.md', 'js').map((source) => {
      writeFileSync(join(cwd, 'user.mjs'), source.replace("'dchain'", `'${library}'`));
      return execFileSync(process.execPath, ['user.mjs'], { cwd, encoding: 'utf8' });
    });
    expect(printed.join('')).toMatch(/sa1 is detected by the patterns \[\s*\d.*\[ 'enable', 'state' \]/s);
  });

  it('links only to files and headings that exist', () => {
    const anchorsOf = (page: string) =>
      [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = [...GUIDES, ...pagesIn('docs')].flatMap((page) =>
      [...textOf(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor))
          ? []
          : `${page}: ${link}`;
      }),
    );
    expect(broken).toEqual([]);
  });
});

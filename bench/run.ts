// Runs the benchmarks and writes a table for each. Exits 1 if a target is missed.

import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Argument, program } from 'commander';
import { ROOT } from './support/data.js';
import { formatHeader, formatPage, formatRow } from './support/markdown.js';
import { type Row, type Section, Unavailable } from './support/section.js';

interface Options {
  readonly circuits?: string;
  readonly out?: string;
}

const SECTIONS = readdirSync(join(ROOT, 'bench', 'sections')).map((file) => basename(file, '.ts'));

async function runSection(name: string, options: Options): Promise<void> {
  const { section }: { section: Section } = await import(`./sections/${name}.js`);
  console.log(`\n${section.title}\n`);
  const circuits = options.circuits?.split(',') ?? section.circuits();
  console.log(formatHeader(section));
  const rows: Row[] = [];
  for (const circuit of circuits) {
    for (const row of await section.measure(circuit)) {
      console.log(formatRow(row));
      rows.push(row);
    }
  }
  if (rows.some((row) => row.isMet === false)) process.exitCode = 1;
  // A trial on other circuits must not replace the project's tables.
  const folder = options.out ?? (options.circuits ? undefined : join(ROOT, 'results'));
  if (folder === undefined) return;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `${name}.md`), formatPage(name, section, rows));
}

await program
  .name('npm run bench --')
  .addArgument(new Argument('[sections...]', 'what to measure; by default, all').choices(SECTIONS))
  .option('--circuits <list>', 'measure these circuits instead, comma-separated, and write tables only with --out')
  .option('--out <dir>', 'where the tables go (default: results)')
  .addHelpText(
    'after',
    `
Environment:
  DCHAIN_DATA  the benchmark circuits and expected figures (default: ../shared/data)
  ATALANTA     Atalanta's binary
  FAN_ATPG     the folder in which FAN_ATPG was built
  DRAT_TRIM    drat-trim's binary
  RI5CY        riscv_core_scan.v, and NANGATE45 its Liberty file
  DCHAIN_RELEASE  a built checkout of commit 1329e39`,
  )
  .action(async (names: string[], options: Options) => {
    for (const name of names.length > 0 ? names : SECTIONS) {
      try {
        await runSection(name, options);
      } catch (error) {
        if (!(error instanceof Unavailable)) throw error;
        console.error(`Skipped ${name}: ${error.message}`);
      }
    }
  })
  .parseAsync();

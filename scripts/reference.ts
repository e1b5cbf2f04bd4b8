// Writes docs/reference.md from the rows of the options. A test fails if the page is out of date.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { rangeText } from '../src/base/options/check.js';
import { TUNING_TABLE } from '../src/base/tuning.js';
import { flagRows, helpOf, usageOf } from '../src/cli/command.js';
import { COMMANDS } from '../src/cli/commands.js';
import { rowsOf } from '../src/run/options/call.js';
import { TABLE } from '../src/run/options/table.js';

const table = (head, rows) => [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
const sentence = (text) =>
  `${text[0].toUpperCase()}${text.slice(1)}`.replaceAll('|', '\\|').replaceAll('<design>', 'DESIGN');
const code = (text) => `\`${text}\``;

function describe(row) {
  const range = rangeText(row);
  const help = helpOf(row);
  return `${/^[\w-]+(, [\w-]+)*: /.test(row.help) ? help : sentence(help)}${range ? `; ${range.replace(/^of /, '')}` : ''}`;
}

/** An option that several commands share stands once. */
function optionTables() {
  const groups = new Map();
  for (const spec of COMMANDS) {
    for (const [name, row] of flagRows(spec)) {
      const heading = (row.group ?? 'Options of the main job:').replace(/ \(.*|:$/, '');
      const rows = groups.get(heading) ?? new Map();
      groups.set(heading, rows);
      const isInLibrary = Object.keys(TABLE).some((it) => name in rowsOf(it));
      const cells = [code(usageOf(name, row)), isInLibrary ? code(name) : '', describe(row)];
      rows.set(cells.join(' | '), [...(rows.get(cells.join(' | ')) ?? []), spec.name]);
    }
  }
  const head = ['Flag', 'In the library', 'Meaning', 'Commands'];
  const takers = (names) => {
    const others = COMMANDS.map(({ name }) => name).filter((name) => !names.includes(name));
    return others.length === 0 ? 'all' : others.length < 5 ? `all but ${others.join(', ')}` : names.join(', ');
  };
  return [...groups].map(
    ([heading, rows]) =>
      `## ${heading}\n\n${table(
        head,
        [...rows].map(([cells, names]) => [cells, takers(names)]),
      )}`,
  );
}

function libraryTable() {
  const flags = new Set(COMMANDS.flatMap((spec) => flagRows(spec).map(([, row]) => row.help)));
  const rows = new Map();
  for (const [owner, own] of Object.entries(TABLE)) {
    for (const [name, row] of Object.entries(own)) {
      const keys = name === 'tune' ? [] : Object.entries(row.keys ?? {}).map(([key, it]) => [`${name}.${key}`, it]);
      const isFlag = row.flag !== false && flags.has(row.help);
      for (const [key, it] of isFlag ? keys : [[name, row], ...keys]) {
        const cells = `${code(key)} | ${describe(it)}`;
        rows.set(cells, [...(rows.get(cells) ?? []), owner]);
      }
    }
  }
  return table(
    ['Option', 'Meaning', 'Functions'],
    [...rows].map(([cells, owners]) => [cells, owners.join(', ')]),
  );
}

export function referenceText() {
  const commands = COMMANDS.map(({ name, operands, summary }) => [
    code(`dchain ${name} ${Object.keys(operands).join(' ')}`),
    sentence(summary),
  ]);
  const tuning = Object.entries(TUNING_TABLE).map(([name, [value, unit, help]]) => [
    code(name),
    `${Number(value.toPrecision(3))} ${unit}`,
    help,
  ]);
  return `${[
    '# Commands and options',
    '<!-- Written by `npm run reference`. Change the rows in the source, not this page. -->',
    'This page lists every option. `dchain COMMAND --help` shows those of one command, with examples. Whole numbers may be\nwritten `10000`, `10_000` or `1e4`, and times `90`, `90s`, `5m` or `2h`. The library takes times in seconds, and\n`false` for a flag that starts with `--no-`.',
    table(['Command', 'Job'], commands),
    ...optionTables(),
    '## Options of the library alone',
    libraryTable(),
    '## Tuning',
    '`--tune NAME=VALUE` changes a limit of the engine, and `--stats` shows where the work goes. A limit changes how long a run\ntakes, how many patterns it makes and which faults it aborts, but never makes a verdict wrong. The names may change\nbetween releases.',
    table(['Name', 'Default', 'What it limits'], tuning),
  ].join('\n\n')}\n`;
}

export const REFERENCE_FILE = fileURLToPath(new URL('../docs/reference.md', import.meta.url));

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(REFERENCE_FILE, referenceText());

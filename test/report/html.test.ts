// These run dist/cli.cjs, which `npm test` builds first, and open its pages in Chromium.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, it } from 'vitest';
import type { Summary } from '../../src/index.js';
import type { PageData } from '../../src/report/html/data.js';
import { painted, useChromium } from '../support/chromium.js';
import { exampleCircuit, ROOT, scratchFile, scratchFolder } from '../support/files.js';

const open = useChromium();
const example = (name: string) => join(ROOT, 'circuits', name);
const ALU = exampleCircuit('alu8');
const LIB = ['--lib', example('cells.lib')];

function dchain(...args: string[]): string {
  return execFileSync(process.execPath, [join(ROOT, 'dist', 'cli.cjs'), ...args], { encoding: 'utf8', stdio: 'pipe' });
}

function report(...args: string[]) {
  const folder = scratchFolder();
  const summary: Summary = JSON.parse(dchain(...args, '--write', 'html', '--json', '-o', folder));
  const csv = (name: string) =>
    readFileSync(join(folder, name), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','));
  return { folder, file: join(folder, 'report.html'), summary, csv };
}

const sections = (page: Page) => page.$$eval('section', (all) => all.map(({ id }) => id).join(' '));
const rowsOf = (page: Page, id: string) =>
  page.$$eval(`#${id} tbody tr`, (rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent ?? '')));

/** How many pixels of a canvas are near one of the page's colours. */
function pixelsOf(page: Page, id: string, colour: string): Promise<number> {
  return page.$eval(
    `#${id} canvas`,
    (canvas: HTMLCanvasElement, name) => {
      const hex = getComputedStyle(canvas).getPropertyValue(`--${name}`);
      const wanted = [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));
      // Chromium logs advice when one canvas is read twice.
      const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
      copy?.drawImage(canvas, 0, 0);
      const data = copy?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
      let count = 0;
      for (let at = 0; at < data.length; at += 4)
        if (data[at + 3] > 150 && wanted.every((part, channel) => Math.abs(data[at + channel] - part) < 25)) count++;
      return count;
    },
    colour,
  );
}

it('shows what each command has, and ends the curve at its coverage', async (context) => {
  const made = report('atpg', ALU);
  const shards = ['1/2', '2/2'].map((shard) => report('atpg', ALU, '--shard', shard, '--threads', '1'));
  const runs = [
    made,
    shards[0],
    report('merge', ...shards.map(({ folder }) => folder)),
    report('compact', ALU, '--patterns', join(made.folder, 'patterns.txt'), '--effort', 'fast'),
    report('simulate', ALU, '--random', '3000'),
    report('atpg', exampleCircuit('counter4'), '--model', 'transition'),
  ];
  for (const { file, summary } of runs) {
    const page = await open(context, file);
    expect(await sections(page)).toBe(`curve classes${summary.causes?.length ? ' causes' : ''} faults notes`);
    const figures = [summary.patterns.toLocaleString('en'), `${summary.faultCoverage.toFixed(2)}%`];
    expect(await page.locator('#curve .u-value').allTextContents()).toEqual(figures);
    expect(await page.locator('.tile b').allTextContents()).toEqual(expect.arrayContaining(figures));
  }
  const page = await open(context, report('untestable', exampleCircuit('consensus_mux')).file);
  expect((await rowsOf(page, 'faults'))[0][1]).toBe('untestable');
  expect(await sections(page)).toBe('classes stages faults notes');
  expect((await rowsOf(page, 'classes')).map(([label]) => label)).toEqual(
    expect.arrayContaining(['DT detected', 'UR redundant', 'untestable', 'unpropagatable', 'total']),
  );
});

it('filters, sorts and pages the faults, and gives modules and detections', async (context) => {
  const { file, summary, csv } = report('atpg', example('uart.v'), ...LIB, '--detect', '3');
  const page = await open(context, file);
  expect(await sections(page)).toBe('curve classes causes detections modules faults notes');
  const counts = async (id: string) => (await rowsOf(page, id)).map((row) => Number(row[2]));
  expect(await counts('detections')).toEqual(summary.detections?.histogram.map(({ faults }) => faults));
  expect((await counts('modules')).sort()).toEqual(summary.modules?.map(({ faults }) => faults.total).sort());

  const faults = csv('faults.csv').map((row) => row.slice(0, 4));
  const untestable = faults.filter(([, status]) => status === 'untestable');
  const shown = async () => (await rowsOf(page, 'faults')).map((row) => row.slice(0, 4));
  expect(await shown()).toEqual(untestable.slice(0, 20));
  await page.click('#faults [name=next]');
  expect(await shown()).toEqual(untestable.slice(20, 40));

  await page.fill('#faults input', ' SA1 baud/');
  await page.selectOption('#faults [name=reason]', { label: 'clock' });
  const matching = faults.filter(([name, , reason]) => /^baud\/.* sa1$/.test(name) && reason === 'clock');
  expect(matching.length).toBeGreaterThan(1);
  expect(await shown()).toEqual(matching);
  await page.fill('#faults input', 'no such net');
  expect([await shown(), await page.textContent('#faults output')]).toEqual([[], 'Nothing matches']);

  await page.fill('#faults input', '');
  await page.selectOption('#faults [name=reason]', '');
  await page.click('#faults th:has-text("detections") button');
  const falling = faults.map((row) => Number(row[3])).sort((first, second) => second - first);
  expect((await shown()).map((row) => Number(row[3]))).toEqual(falling.slice(0, 20));
});

it('redraws the curve when the colours or the width change', async (context) => {
  const page = await open(context, report('atpg', ALU).file);
  expect(await pixelsOf(page, 'curve', 'detected')).toBeGreaterThan(200);
  await page.emulateMedia({ colorScheme: 'dark' });
  await expect.poll(() => pixelsOf(page, 'curve', 'detected'), { timeout: 60_000 }).toBeGreaterThan(200);
  await page.setViewportSize({ width: 400, height: 800 });
  await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth), { timeout: 60_000 }).toBe(400);
});

it("sets a bridge's ranges on the ohm axis, also where nothing detects it", async (context) => {
  const { file, csv } = report('simulate', ALU, '--random', '16', '--model', 'resistive-bridge', '--sample', '12');
  const page = await open(context, file);
  const bars = await page.$$eval('#bridges tbody tr', (rows) => {
    const label = document.querySelector('.axis span:last-child')?.textContent ?? '';
    const end = Number.parseFloat(label) * (label.includes('k') ? 1000 : 1);
    return rows.map((row) => {
      const [axis, ...ranges] = [...row.querySelectorAll('.ranges div, i')].map((it) => it.getBoundingClientRect());
      const shares = ranges.flatMap(({ left, right }) => [left, right]).map((x) => (x - axis.left) / axis.width);
      return { name: row.querySelector('.name')?.textContent, shares, end };
    });
  });
  expect(bars).toHaveLength(12);
  const detected = new Map(csv('bridges.csv').map((row) => [row[0], row[3]]));
  expect(new Set([...detected.values()].map(Boolean)).size).toBe(2);
  for (const { name, shares, end } of bars) {
    const highest = csv('faults.csv')
      .findLast(([fault]) => fault.startsWith(`${name} rb`))?.[0]
      .split('..')[1];
    const ohms = [0, highest, ...(detected.get(name ?? '') ?? '').split(/ |\.\./).filter(Boolean)];
    expect(shares).toEqual(ohms.map((it) => expect.closeTo(Number(it) / end, 2)));
  }
  await page.fill('#bridges input', bars[5].name ?? '');
  expect((await rowsOf(page, 'bridges')).map(([name]) => name)).toEqual([bars[5].name]);
});

it('marks the heaviest escapes on the layout', async (context) => {
  const lists = scratchFolder();
  const layout = [example('uart_scan.def'), '--lef', example('cells.lef')];
  dchain('extract', ...layout, '-o', lists);
  const faults = ['--model', 'open', '--faults', join(lists, 'opens.txt'), '--detect', '2', '--single-procedure'];
  const { file, summary } = report('atpg', ...layout, ...LIB, ...faults);
  const page = await open(context, file);
  expect(await sections(page)).toBe('curve classes causes detections floating layout faults notes');
  const escapes = summary.weighted?.escapes.map(({ defect }) => defect) ?? [];
  expect(await page.locator('#layout .name').allTextContents()).toEqual(escapes);
  expect(await pixelsOf(page, 'layout', 'aborted')).toBeGreaterThan(100 * escapes.length);

  // An escape has its net's wires, also where a heavier escape names that net too.
  const nets = escapes.map((defect) => defect.split(' ')[0]);
  const later = nets.findIndex((net, at) => nets.indexOf(net) < at);
  const { layout: drawn }: PageData = JSON.parse((await page.textContent('#data')) ?? '');
  const tones = drawn?.layers.flatMap(({ boxes }) => boxes.filter((tone, at) => at % 5 === 4 && tone > 0)) ?? [];
  const wiresOf = (place: number) => tones.filter((tone) => tone & (1 << place)).length;
  expect(wiresOf(later)).toBeGreaterThan(0);
  expect(wiresOf(later)).toBe(wiresOf(nets.indexOf(nets[later])));

  const picture = async (button: string) => {
    await page.click(`#layout ${button}`);
    await painted(page);
    return page.$eval('#layout canvas', (canvas: HTMLCanvasElement) => canvas.toDataURL());
  };
  const [whole, close, again] = [
    await picture('[name=fit]'),
    await picture(`.rank[value="${later + 1}"]`),
    await picture('[name=fit]'),
  ];
  expect([close === whole, again === whole]).toEqual([false, true]);
});

it('keeps names as text, whatever they look like', async (context) => {
  const [a, b, c, y] = ['<img>', '</script><b>', '<!--<script>', `&amp;"'`];
  const verilog = `module \\<u>leaf (input p, q, output r); nand g (r, p, q); endmodule
    module \\</title><u> (input \\${a} , \\${b} , output \\${c} , \\${y} );
    \\<u>leaf \\<u>one (\\${a} , \\${b} , \\${c} ); not n (\\${y} , \\${c} ); endmodule`;
  const circuit = scratchFile('tags.v', verilog);
  const list = scratchFile('bridges.txt', `${a} ${b} and 2\n${c} ${b} or 1\n`);
  const pairs = scratchFile('pairs.txt', `${a} ${b}\n`);
  const runs = [
    [['atpg', circuit], { faults: [`${c}/out sa0`, `${y}/out sa0`], modules: ['<u>one <u>leaf'] }],
    [
      ['simulate', circuit, '--random', '1', '--model', 'bridge', '--faults', list],
      { escapes: [b], faults: [`${a} ${b}`] },
    ],
    [['atpg', circuit, '--model', 'resistive-bridge', '--faults', pairs], { bridges: [`${a} ${b}`] }],
  ] as const;
  for (const [args, expected] of runs) {
    const page = await open(context, report(...args).file);
    expect([await page.textContent('h1'), await page.title()]).toEqual(['</title><u>', '</title><u> · dchain report']);
    for (const [id, texts] of Object.entries(expected))
      for (const text of texts) expect(await page.textContent(`#${id}`)).toContain(text);
    expect(await page.locator('img, u, section b').count()).toBe(0);
    expect(await page.locator('script').count()).toBe(2);
  }
});

it('searches 200,000 faults with one page of them in the document, and says what it left out', async (context) => {
  const file = join(scratchFolder(), 'wide.bench');
  const gates = Array.from(
    { length: 51_000 },
    (_, at) => `INPUT(a${at})\nINPUT(b${at})\nOUTPUT(${at})\n${at} = AND(a${at}, b${at})`,
  );
  writeFileSync(file, gates.join('\n'));
  const { file: html, summary, csv } = report('simulate', file, '--random', '4');
  const page = await open(context, html);
  expect(await page.textContent('#faults .remark')).toContain('200,000 of 204,000 faults');
  expect(await page.locator('#faults tbody tr').count()).toBe(20);
  await page.selectOption('#faults [name=status]', { label: 'undetected' });
  expect(await page.textContent('#faults output')).toBe(`1 to 20 of ${summary.faults.undetected.toLocaleString('en')}`);
  await page.selectOption('#faults [name=status]', '');
  const [detected] = csv('faults.csv').find(([name, status]) => /^\d /.test(name) && status === 'detected') ?? [];
  await page.fill('#faults input', detected ?? '');
  expect((await rowsOf(page, 'faults'))[0]).toEqual([detected, 'detected', 'DT']);
});

it('ships the licence of the charting library, in the package and in each page', () => {
  const notice = readFileSync(join(ROOT, 'node_modules/uplot/LICENSE'), 'utf8').match(/Copyright.*\w/)?.[0];
  for (const file of [join(ROOT, 'dist', 'THIRD-PARTY-LICENSES.txt'), report('atpg', ALU).file])
    expect(readFileSync(file, 'utf8')).toContain(notice);
});

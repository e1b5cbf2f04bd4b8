import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, it } from 'vitest';
import { drawFault } from '../../../src/analysis/explain/drawing/draw.js';
import { explainFault } from '../../../src/analysis/explain/explain.js';
import { SiteNames } from '../../../src/faults/lists/sites.js';
import { explain, loadCircuit, parseCircuit } from '../../../src/index.js';
import { useChromium } from '../../support/chromium.js';
import { exampleCircuit, scratchFile, scratchFolder } from '../../support/files.js';
import { faultyValues, goodValues } from '../../support/naive-simulator.js';
import { randomProblem } from './judge.js';

const open = useChromium();

/** What a reader sees of each gate, and the labels that run into each other or off the sheet. */
function readDrawing(page: Page, source?: string) {
  return page.evaluate((text) => {
    if (text) document.body.replaceChildren(new DOMParser().parseFromString(text, 'image/svg+xml').documentElement);
    const gates = [...document.querySelectorAll('g g')].map((gate) => {
      const texts = [...gate.querySelectorAll('text:not(.note)')];
      const names = texts.map((it) => it.querySelector('title')?.textContent ?? '');
      const values = texts.map((it) => it.querySelector('.value')?.textContent ?? '');
      const pins = names.slice(0, -2).map((name, at) => ({ name, value: values[at] }));
      return { name: names[names.length - 2], value: values[values.length - 1], pins };
    });
    const sheet = (document.querySelector('svg') as Element).getBoundingClientRect();
    const labels = [...document.querySelectorAll('text')]
      .map((it) => ({ it, box: it.getBoundingClientRect() }))
      .filter(({ box }) => box.width > 0);
    const clashes = labels.filter(
      ({ box }, at) =>
        box.left < sheet.left ||
        box.right > sheet.right ||
        box.bottom > sheet.bottom ||
        labels
          .slice(0, at)
          .some(
            ({ box: other }) =>
              box.left < other.right &&
              other.left < box.right &&
              box.top + 2 < other.bottom &&
              other.top + 2 < box.bottom,
          ),
    );
    return { gates, clashes: clashes.map(({ it }) => it.textContent) };
  }, source);
}

async function drawn(...[circuit, fault, options]: Parameters<typeof explain>): Promise<string> {
  const svg = join(scratchFolder(), 'fault.svg');
  await explain(circuit, fault, { ...options, svg });
  return svg;
}

it('draws the values that the naive simulator gives, in labels that do not overlap', async (context) => {
  const page = await open(context, scratchFile('blank.html', '<!doctype html><body>'));
  let compared = 0;
  for (let seed = 1; seed <= 12; seed++) {
    const { view, faults } = randomProblem(seed, 6);
    const { circuit } = view;
    const names = new SiteNames(view);
    for (const fault of faults) {
      const verdict = await explainFault(view, fault, { solver: 'auto', budget: 1e6 });
      const about = {
        format: 1,
        design: 'random',
        fault: 'f',
        model: 'conditional',
        caseCount: fault.caseStart[1],
      } as const;
      const { gates, clashes } = await readDrawing(page, drawFault(view, fault, { ...about, ...verdict }));
      expect(clashes, `seed ${seed}`).toEqual([]);
      const shown = verdict.cases.find((it) => it.test ?? it.unsafeTest);
      const test = shown?.test ?? shown?.unsafeTest;
      if (!shown || !test) continue;
      const index = shown.case - 1;
      const cube = [...test.stimulus].map((bit) => '01X'.indexOf(bit));
      const [good, faulty] = [goodValues(circuit, cube), faultyValues(circuit, fault, index, cube)];
      const forces = fault.forces.subarray(fault.forceStart[index], fault.forceStart[index + 1]);
      const forced = new Map(Array.from(forces, (code) => [code >> 1, code & 1]));
      const label = (gate: number, wrong = faulty[gate]) =>
        [...new Set([good[gate], wrong])].map((it) => '01X'[it]).join('/');
      const end = `${test.observedAt.kind} ${test.observedAt.name}`;
      expect(gates.find(({ name }) => name === end)?.value).toMatch(/^(0\/1|1\/0)$/);
      for (const { name, value, pins } of gates.filter((it) => it.name !== end)) {
        const gate = names.net(name);
        // An output that is not the path's end goes by its net's name.
        const isOutput = pins.length === 1 && pins[0].name === name;
        if (isOutput) continue;
        expect(value, `seed ${seed}, ${name}`).toBe(label(gate));
        const first = circuit.faninStart[gate];
        expect(pins.map((pin) => names.net(pin.name))).toEqual([
          ...circuit.fanin.subarray(first, circuit.faninStart[gate + 1]),
        ]);
        pins.forEach((pin, at) => {
          const wrong = forced.get(circuit.gateCount + first + at);
          const isWired = gates.some((other) => other.name === pin.name);
          if (pin.value || !isWired || wrong !== undefined)
            expect(pin.value).toBe(label(circuit.fanin[first + at], wrong));
        });
        compared++;
      }
    }
  }
  expect(compared).toBeGreaterThan(100);
});

it('draws the values that a test of a redundant fault would need', async (context) => {
  const page = await open(context, await drawn(await loadCircuit(exampleCircuit('consensus_mux')), 'both sa0'));
  const { gates } = await readDrawing(page);
  const values = Object.fromEntries(gates.map(({ name, value }) => [name, value]));
  expect(values).toEqual({ both: '1/0', take_a: '0', take_b: '0', select_n: '0 and 1', y: '' });
});

it('draws the part of a large reason that is wired to the fault', async (context) => {
  const size = 30;
  const parity = (net: string) =>
    Array.from({ length: size }, (_, at) => `${net}${at + 1} = XOR(${at ? net + at : 'i0'}, i${at + 1})`);
  const inputs = Array.from({ length: size + 1 }, (_, at) => `INPUT(i${at})`);
  const bench = [...inputs, 'OUTPUT(y)', ...parity('p'), ...parity('q'), `y = XOR(p${size}, q${size})`].join('\n');
  const page = await open(context, await drawn(parseCircuit(bench, { format: 'bench' }), 'y sa0'));
  const { gates } = await readDrawing(page);
  expect(gates).toHaveLength(24);
  const read = new Set(gates.flatMap(({ pins }) => pins.map(({ name }) => name)));
  expect(gates.filter(({ name }) => !read.has(name))).toMatchObject([{ name: 'y', value: '1/0' }]);
});

it('draws the highest section of a resistive bridge that has a test', async (context) => {
  const circuit = await loadCircuit(exampleCircuit('consensus_mux'));
  const options = { model: 'resistive-bridge' } as const;
  const page = await open(context, await drawn(circuit, 'take_a select_n', options));
  const { sections = [] } = await explain(circuit, 'take_a select_n', options);
  const [, from] = /rb (\S+)\.\./.exec((await page.textContent('.title')) ?? '') ?? [];
  expect(Number(from)).toBeCloseTo(sections[1].fromOhms, 2);
  expect(await page.textContent('.note')).toContain('The fault acts while');
});

it('leaves out the middle of a long path and the spare pins of a wide gate, and says so', async (context) => {
  const inputs = Array.from({ length: 30 }, (_, at) => `i${at}`);
  const chain = Array.from({ length: 40 }, (_, at) => `n${at + 1} = NOT(n${at})`);
  const bench = [...inputs.map((it) => `INPUT(${it})`), 'OUTPUT(n40)', `n0 = AND(${inputs})`, ...chain].join('\n');
  const page = await open(context, await drawn(parseCircuit(bench, { format: 'bench' }), 'n0/30 sa0'));
  const { gates, clashes } = await readDrawing(page);
  const notes = (await page.locator('.note').allTextContents()).join(' ');
  expect(notes).toContain(`stands for ${41 - gates.filter(({ name }) => /^n\d/.test(name)).length} more gates`);
  expect(notes).toContain('21 more pins');
  expect(gates.find(({ name }) => name === 'n0')?.pins).toContainEqual({ name: 'i29', value: '1/0' });
  expect(clashes).toEqual([]);
});

it('keeps names as text, whatever they look like', async (context) => {
  const [a, b, y] = ['<image>', '</script>&"]]>', '</title><script>'];
  const circuit = parseCircuit(`INPUT(${a})\nINPUT(${b})\nOUTPUT(${y})\n${y} = NAND(${a}, ${b})`, { format: 'bench' });
  const page = await open(context, await drawn(circuit, `${a} sa0`));
  const { gates } = await readDrawing(page);
  expect(gates.find(({ name }) => name === y)?.pins.map(({ name }) => name)).toEqual([a, b]);
  expect(await page.textContent('.title')).toContain(`${a} sa0`);
  expect(await page.locator('image, script, parsererror').count()).toBe(0);
});

import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { hasNgspice } from '../../../bench/support/ngspice.js';
import { compareSections } from '../../../bench/support/ngspice-sections.js';
import { explain, formatExplanation, InputError, loadCircuit } from '../../../src/index.js';
import { exampleCircuit, scratchFile, scratchFolder } from '../../support/files.js';

const model = 'resistive-bridge';

it("a deck shows the wrong output in each testable section, and the right one above the bridge's last", async (context) => {
  if (!hasNgspice()) context.skip('ngspice is not installed');
  const circuit = await loadCircuit(exampleCircuit('consensus_mux'));
  const deck = join(scratchFolder(), 'bridge.cir');
  async function isOutputWrong(ohms: number): Promise<boolean> {
    await explain(circuit, 'take_a select_n', { model, deck, ohms });
    const { stdout } = spawnSync('ngspice', ['-b', deck], { encoding: 'utf8' });
    const [, volts, good] = /^n\d+_y (\S+) V.* ([01])$/m.exec(stdout) ?? [];
    expect(good).toBeDefined();
    return Number(Number(volts) > 0.9) !== Number(good);
  }
  const explanation = await explain(circuit, 'take_a select_n', { model });
  const tested = explanation.sections?.filter(({ status }) => status === 'detected') ?? [];
  expect(tested.length).toBeGreaterThan(0);
  for (const { fromOhms, toOhms } of tested) expect(await isOutputWrong((fromOhms + toOhms) / 2)).toBe(true);
  expect(await isOutputWrong(1.1 * (explanation.sections?.at(-1)?.toOhms ?? 0))).toBe(false);
  expect(formatExplanation(explanation)).toMatch(/^ {2}1\. +0 to [\d.]+ ohms +testable$/m);
});

it('ngspice gives the outputs that the sections predict', async (context) => {
  if (!hasNgspice()) context.skip('ngspice is not installed');
  const outcomes = compareSections(await loadCircuit(exampleCircuit('consensus_mux')), 10);
  expect(outcomes.filter(({ miss, isWrong }) => !miss && isWrong).length).toBeGreaterThan(9);
  expect(outcomes.filter(({ miss }) => miss).length).toBeLessThan(outcomes.length / 10);
  expect(outcomes.filter(({ miss }) => miss === 'unexplained')).toEqual([]);
});

it('refuses what is no bridge, and a deck in place of an input', async () => {
  const circuit = await loadCircuit(exampleCircuit('consensus_mux'));
  const tech = scratchFile('t.json', '{}');
  await expect(explain(circuit, 'a', { model })).rejects.toThrow('NET_A NET_B');
  await expect(explain(circuit, 'a a', { model })).rejects.toThrow(InputError);
  await expect(explain(circuit, 'a b', { model, tech, deck: tech })).rejects.toThrow('files that were read');
  await expect(explain(circuit, 'a b', { model, ohms: 5 })).rejects.toThrow('add --deck');
  await expect(explain(circuit, 'a sa0', { deck: tech })).rejects.toThrow('--deck needs --model resistive-bridge');
});

it('explains one named section at the supply that is given', async () => {
  const circuit = await loadCircuit(exampleCircuit('consensus_mux'));
  const { sections = [] } = await explain(circuit, 'take_a select_n', { model, vdd: 1.2 });
  const name = `take_a select_n rb 0..${sections[0].toOhms}`;
  expect(await explain(circuit, name, { vdd: 1.2 })).toMatchObject({ fault: name, cases: sections[0].cases });
  await expect(explain(circuit, name)).rejects.toThrow('has no section');
});

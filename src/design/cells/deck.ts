// The cards of an ngspice deck with level 1 transistors.
import type { CellNetwork } from './cell-networks.js';
import type { Technology } from './technology.js';
import { GND, VDD } from './transistor.js';

/** The subcircuit that drives a primary input: an inverter, with the pins input, output and supply. */
export const PORT_DRIVER = 'port_driver';

/** SPICE ignores case and most punctuation, so the number is what makes a name unique. */
export function spiceName(prefix: string, number: number, name: string): string {
  return `${prefix}${number}_${name.toLowerCase().replace(/\W+/g, '_').slice(0, 40)}`;
}

export function technologyCards({ vdd, vtn, vtp, kn, kp, inputDrive, nWidth, pWidth, length }: Technology): string[] {
  return [
    `.model nch nmos level=1 vto=${vtn} kp=${kn} gamma=0 lambda=0`,
    `.model pch pmos level=1 vto=${-vtp} kp=${kp} gamma=0 lambda=0`,
    `vsupply vdd 0 ${vdd}`,
    `.subckt ${PORT_DRIVER} a y vdd`,
    `mp y a vdd vdd pch ${size(inputDrive * pWidth, length)}`,
    `mn y a 0 0 nch ${size(inputDrive * nWidth, length)}`,
    '.ends',
  ];
}

/** Its pins are the network's inputs, its outputs and the supply. */
export function subcircuitCards(name: string, { inputs, outputs, stages }: CellNetwork): string[] {
  const nodes = new Map([
    [VDD, 'vdd'],
    [GND, '0'],
  ]);
  function node(own: string): string {
    const known = nodes.get(own) ?? spiceName('p', nodes.size - 1, own);
    nodes.set(own, known);
    return known;
  }
  const heading = `.subckt ${name} ${[...inputs, ...outputs, VDD].map(node).join(' ')}`;
  const cards = stages
    .flatMap(({ transistors }) => transistors)
    .map(({ name: own, isP, gate, ends, width, length }, at) => {
      const terminals = [ends[0], gate, ends[1], isP ? VDD : GND].map(node).join(' ');
      return `${spiceName('m', at + 1, own)} ${terminals} ${isP ? 'pch' : 'nch'} ${size(width, length)}`;
    });
  return [heading, ...cards, '.ends'];
}

function size(width: number, length: number): string {
  return `w=${Number(width.toPrecision(6))}u l=${Number(length.toPrecision(6))}u`;
}

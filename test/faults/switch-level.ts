// A switch-level simulator with charge retention. It reads circuits/cells.sp itself, and shares no code with the engine.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/files.js';
import { type CellDesign, X } from '../tester/protocol/cell-designs.js';

export const SPICE = join(ROOT, 'circuits', 'cells.sp');
export const TRANSISTORS = Object.fromEntries(
  [...readFileSync(SPICE, 'utf8').matchAll(/\.subckt (\w+).*\n([\s\S]*?)\n\.ends/g)].map(([, cell, body]) => [
    cell,
    body.split('\n').map((line) => {
      const [name, drain, gate, source, , model] = line.split(' ');
      return { name, drain, gate, source, onAt: model === 'pmos' ? 0 : 1 };
    }),
  ]),
);

/** Applies the vectors in turn to a chip that starts unknown, and returns the last outputs. */
export function switchLevel(design: CellDesign, vectors: Record<string, number>[], missing?: string): number[] {
  const values: Record<string, number> = { VDD: 1, VSS: 0 };
  for (const vector of vectors) {
    Object.assign(values, vector);
    for (const { name, type, nets } of design.cells) {
      const node = (local: string) => nets[local] ?? (['VDD', 'VSS'].includes(local) ? local : `${name}.${local}`);
      const all = TRANSISTORS[type].map((it) => ({
        ...it,
        drain: node(it.drain),
        gate: node(it.gate),
        source: node(it.source),
      }));
      const present = all.filter((it) => `${name} so ${it.name}` !== missing);
      const reaches = (from: string, rail: string, surely: boolean, seen: string[] = []): boolean =>
        from === rail ||
        (!['VDD', 'VSS', ...seen].includes(from) &&
          present.some(({ drain, source, gate, onAt }) => {
            const isOn = values[gate] === onAt || (!surely && values[gate] !== 1 - onAt);
            return (
              isOn &&
              onAt === Number(rail === 'VSS') &&
              [drain, source].includes(from) &&
              reaches(drain === from ? source : drain, rail, surely, [...seen, from])
            );
          }));
      // The file lists each stage after those that drive it.
      const stageNodes = all.filter(
        (it) => it.onAt === 0 && all.some((other) => other.onAt === 1 && other.drain === it.drain),
      );
      for (const stage of new Set(stageNodes.map(({ drain }) => drain))) {
        const driven = ['VSS', 'VDD'].flatMap((rail, value) => (reaches(stage, rail, false) ? value : []));
        const kept = ['VSS', 'VDD'].some((rail) => reaches(stage, rail, true)) ? [] : [values[stage] ?? X];
        const possible = new Set([...driven, ...kept]);
        values[stage] = possible.size === 1 ? [...possible][0] : X;
      }
    }
  }
  return design.outputs.map((net) => values[net]);
}

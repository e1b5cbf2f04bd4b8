import { resolve } from 'node:path';
import { Unavailable } from './section.js';

/** The netlist with scan, and the flags that name its library. */
export function ri5cy(): [netlist: string, flags: string[]] {
  const { RI5CY, NANGATE45 } = process.env;
  if (!RI5CY || !NANGATE45) throw new Unavailable('set RI5CY to riscv_core_scan.v, and NANGATE45 to its Liberty file');
  return [resolve(RI5CY), ['--lib', resolve(NANGATE45)]];
}

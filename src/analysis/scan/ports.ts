// The ports of the test logic. A name that the design has already is shared.

import { InputError } from '../../base/io/errors.js';
import type { NetlistEditor, Place } from '../../design/netlist/edit/editor.js';
import type { Gates } from '../../design/netlist/edit/gates.js';
import { named } from '../../design/netlist/logic.js';
import { bitNames, type Port } from '../../design/netlist/netlist.js';

export interface PortNames {
  readonly scanEnablePort?: string;
  readonly testModePort?: string;
  /** One for each chain, or one to which `_K` is added. */
  readonly scanInPorts?: readonly string[];
  readonly scanOutPorts?: readonly string[];
}

export class TestPorts {
  readonly scanEnableName: string;
  readonly scanEnable: number;
  private testModeNet: number | undefined;
  private readonly used = new Set<string>();

  constructor(
    private readonly editor: NetlistEditor,
    private readonly gates: Gates,
    private readonly names: PortNames,
    /** The clocks and resets, which can have no second job. */
    private readonly reserved: ReadonlySet<string>,
  ) {
    this.scanEnableName = names.scanEnablePort ?? 'scan_en';
    this.scanEnable = this.input(this.scanEnableName, names.scanEnablePort !== undefined, '--scan-enable-port');
  }

  /** Made when it is first needed. */
  get testMode(): number {
    this.testModeNet ??= this.input(
      this.names.testModePort ?? 'test_mode',
      this.names.testModePort !== undefined,
      '--test-mode-port',
    );
    return this.testModeNet;
  }

  get testModeName(): string | undefined {
    return this.testModeNet === undefined ? undefined : (this.names.testModePort ?? 'test_mode');
  }

  scanIn(chain: number, count: number): number {
    const { scanInPorts } = this.names;
    return this.input(this.nameFor(scanInPorts, 'scan_in', chain, count), scanInPorts !== undefined, '--scan-in-ports');
  }

  scanOut(chain: number, count: number, net: number, place: Place): void {
    const { editor, gates } = this;
    const name = this.nameFor(this.names.scanOutPorts, 'scan_out', chain, count);
    const found = this.find(name, 'output', this.names.scanOutPorts !== undefined, '--scan-out-ports');
    if (!found) {
      // A port needs a net of its own, or the flip-flop's would lose its name to it.
      editor.addPort(name, gates.build(named('A'), { A: net }, place));
      return;
    }
    const { nets } = editor.ports[found.port];
    const shared = gates.mux(this.scanEnable, net, nets[found.bit], place);
    editor.renameNet(name);
    editor.ports[found.port] = { ...editor.ports[found.port], nets: nets.with(found.bit, shared) };
  }

  private nameFor(given: readonly string[] | undefined, usual: string, chain: number, count: number): string {
    if (given?.length === count) return given[chain];
    if (given && given.length !== 1)
      throw new InputError(`${given.length} names are given for the ports of ${count} chains: ${given.join(', ')}`);
    const [stem] = given ?? [usual];
    const bus = this.editor.original.ports.find(({ name, nets }) => name === stem && nets.length >= count);
    return bus && given ? bitNames(bus).reverse()[chain] : `${stem}_${chain}`;
  }

  private input(name: string, isChosen: boolean, flag: string): number {
    const found = this.find(name, 'input', isChosen, flag);
    return found ? this.editor.ports[found.port].nets[found.bit] : this.editor.addPort(name);
  }

  private find(
    name: string,
    direction: Port['direction'],
    isChosen: boolean,
    flag: string,
  ): { port: number; bit: number } | undefined {
    const { ports, file } = this.editor.original;
    if (this.used.has(name) || this.reserved.has(name))
      throw new InputError(`"${name}" cannot serve as ${flag} too`, { file });
    this.used.add(name);
    const port = ports.findIndex((it) => it.direction === direction && bitNames(it).includes(name));
    if (port >= 0 && isChosen) return { port, bit: bitNames(ports[port]).indexOf(name) };
    if (this.editor.isTaken(name))
      throw new InputError(
        `the design has a "${name}" already: give ${flag} another name${port >= 0 ? ', or this one to share that port' : ''}`,
        { file },
      );
    if (!/^[A-Za-z_][\w$]*$/.test(name))
      throw new InputError(`${flag} "${name}" is no ${direction} of the design, and no plain name for a new one`);
    return undefined;
  }
}

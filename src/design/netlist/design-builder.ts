import { InputError } from '../../base/io/errors.js';
import { IntList } from '../../base/util/arrays.js';
import { suggestion } from '../../base/util/nearest-name.js';
import { CellKind, type Design } from './design.js';

const NO_LINE = 0;

/** Collects a netlist in any order, and holds every reader to the rule that a net has exactly one driver. */
export class DesignBuilder {
  private readonly netNames: string[] = [];
  private readonly netByName = new Map<string, number>();
  /** For each net, the line that first names it and the line that drives it. */
  private readonly firstLine = new IntList();
  private readonly driverLine = new IntList();
  private readonly inputs = new IntList();
  private readonly outputs = new IntList();
  private readonly cellKind = new IntList();
  private readonly cellOutput = new IntList();
  private readonly cellInputStart = new IntList();
  private readonly cellInputs = new IntList();
  private readonly cellLine = new IntList();

  constructor(
    private readonly name: string,
    private readonly file: string,
  ) {
    this.cellInputStart.push(0);
  }

  /** The net of this name, which is made on first mention. */
  net(name: string, line: number): number {
    const known = this.netByName.get(name);
    if (known !== undefined) return known;
    const net = this.netNames.length;
    this.netNames.push(name);
    this.netByName.set(name, net);
    this.firstLine.push(line);
    this.driverLine.push(NO_LINE);
    return net;
  }

  /** A new net. If the name is taken, it gets `$` added until it is not. */
  freshNet(name: string, line: number): number {
    const count = this.netNames.length;
    for (let free = name; ; free += '$') if (this.net(free, line) === count) return count;
  }

  get pinCount(): number {
    return this.cellInputs.length;
  }

  addInput(net: number, line: number): void {
    this.drive(net, line);
    this.inputs.push(net);
  }

  addOutput(net: number): void {
    this.outputs.push(net);
  }

  /** Gives the next cell one more input. */
  addPin(net: number): void {
    this.cellInputs.push(net);
  }

  /** Closes a cell over the pins added since the last one. */
  addCell(kind: CellKind, output: number, line: number): void {
    this.drive(output, line);
    this.cellKind.push(kind);
    this.cellOutput.push(output);
    this.cellInputStart.push(this.cellInputs.length);
    this.cellLine.push(line);
  }

  /** Drives the named net with a constant, if the netlist uses it and gives it no driver. */
  tieIfUndriven(name: string, kind: CellKind.Const0 | CellKind.Const1): void {
    const net = this.netByName.get(name);
    if (net !== undefined && this.driverLine.items[net] === NO_LINE) this.addCell(kind, net, this.firstLine.items[net]);
  }

  finish(): Design {
    this.checkComplete();
    return {
      name: this.name,
      file: this.file,
      netNames: this.netNames,
      netByName: this.netByName,
      inputs: this.inputs.toArray(),
      outputs: this.outputs.toArray(),
      cellKind: new Uint8Array(this.cellKind.view()),
      cellOutput: this.cellOutput.toArray(),
      cellInputStart: this.cellInputStart.toArray(),
      cellInputs: this.cellInputs.toArray(),
      cellLine: this.cellLine.toArray(),
    };
  }

  private drive(net: number, line: number): void {
    const earlier = this.driverLine.items[net];
    if (earlier !== NO_LINE) {
      const problem = `net "${this.netNames[net]}" is driven twice: here and on line ${earlier}`;
      throw new InputError(problem, { file: this.file, line });
    }
    this.driverLine.items[net] = line;
  }

  private checkComplete(): void {
    const { file } = this;
    if (this.netNames.length === 0) throw new InputError('the netlist is empty', { file, line: 1 });
    const undriven = this.driverLine.view().indexOf(NO_LINE);
    if (undriven >= 0) {
      const name = this.netNames[undriven];
      const driven = this.netNames.filter((_, net) => this.driverLine.items[net] !== NO_LINE);
      const line = this.firstLine.items[undriven];
      throw new InputError(`net "${name}" is undriven: no input or gate defines it${suggestion(name, driven)}`, {
        file,
        line,
      });
    }
    if (this.cellKind.view().includes(CellKind.FlipFlop)) return;
    if (this.outputs.length === 0) throw new InputError('the netlist has no output or flip-flop to observe', { file });
    if (this.inputs.length === 0) throw new InputError('the netlist has no input or flip-flop to control', { file });
  }
}

// A STIL procedure file, as scan insertion tools write it: definitions and no patterns. Its procedures are run, and what
// the pins then do gives the set-up, the holds and the shift condition.

import { InputError, type SourceLocation } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { readText } from '../../../base/io/read.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import type { ScanView } from '../../../design/circuit/scan-cut.js';
import type { Setting } from '../../../design/clocking/settings.js';
import type { Design } from '../../../design/netlist/design.js';
import type { StilTemplate } from '../../protocol/pattern-set.js';
import { protocolOf } from '../../protocol/protocol.js';
import { Hold, type ScanChoices, type ScanPlan } from '../../rules/plan.js';
import type { SetupRow } from '../../setup/rows.js';
import { Definitions, readIncluded } from './definitions.js';
import { type Cycle, execute } from './execute.js';
import { legal, pinoutOf } from './pinout.js';
import { routinesOf } from './routines.js';
import { blockOf, type Statement, unquoted } from './syntax.js';
import { assignmentOf } from './vector-data.js';
import { portName, setupRow, wire } from './wiring.js';

const SETUP = 'test_setup';

export class ProcedureFile {
  readonly setup: SetupRow[] = [];
  private readonly definitions: Definitions;
  private readonly names: readonly string[];
  /** By input and by output: its signal. */
  private readonly inputs: readonly number[];
  private readonly outputs: readonly number[];
  private readonly chains: readonly { input: number; output: number; where: Statement }[];
  private readonly prologue: readonly Statement[];
  /** The first shift, and the procedure that has it. */
  private readonly shift: SetupRow;

  constructor(file: string, design: Design) {
    const definitions = new Definitions(readText(file), file, readIncluded);
    this.definitions = definitions;
    this.names = Array.from(design.inputs, (net) => design.netNames[net]);
    [this.inputs, this.outputs] = this.signalsOf(design);
    this.chains = definitions.scanChains.map((where) => {
      const [input, output] = [this.endOf(where, 'ScanIn', this.inputs), this.endOf(where, 'ScanOut', this.outputs)];
      return { input, output, where };
    });
    if (this.chains.length === 0) throw new InputError('this file declares no ScanChain', { file, line: 1 });
    const routines = routinesOf(definitions);
    const setup = routines.find(({ name }) => name === SETUP);
    const load = routines.find(({ hasShift, name }) => hasShift && name !== SETUP);
    if (!load) throw new InputError('no procedure here has a Shift block', { file, line: 1 });
    const call = ({ keyword, body, name }: typeof load, block: Statement[] = []): Statement => ({
      ...body,
      words: [keyword, `"${name}"`],
      block,
      source: `${keyword} "${name}";`,
    });
    const [{ input, where }] = this.chains;
    const scanIn = `"${definitions.signals.list[this.inputs[input]].name}"`;
    this.prologue = setup ? [call(setup)] : [];
    const loading = call(load, [{ ...where, words: [scanIn], value: '0', block: undefined }]);
    let shift: SetupRow | undefined;
    const note = (cycle: Cycle): void => {
      const row = setupRow({ inputs: this.inputs, outputs: this.outputs }, cycle);
      if (cycle.where !== loading) this.setup.push(row);
      else if (cycle.passed.length > 0 && row.pulses.length > 0) shift ??= row;
    };
    execute(definitions, note, [{ ...loading, block: [...this.prologue, loading] }]);
    if (!shift) throw new InputError(`no clock pulses in the Shift block of ${excerpt(load.name)}`, load.body);
    this.shift = shift;
  }

  addTo(choices: ScanChoices): ScanChoices {
    const holds = [...choices.holds];
    for (const { input, value, where } of this.fixedInputs()) {
      const given = [holds, choices.clocks ?? [], choices.resets ?? []].flat().find((it) => it.input === input);
      if (!given) holds.push({ input, value });
      else if (given.value !== value)
        throw new InputError(`"${this.names[input]}" is fixed at ${value} here, but an option says otherwise`, where);
    }
    const { inputs: levels, pulses } = this.shift;
    const isData = (input: number): boolean => pulses.includes(input) || this.chains.some((it) => it.input === input);
    const shiftHolds = [...levels].flatMap((level, input) =>
      level === 'X' || isData(input) ? [] : { input, value: +level },
    );
    return { ...choices, holds, shiftHolds, scanOutputs: this.chains.map(({ output }) => output) };
  }

  /** Throws unless the netlist shifts as the file says. */
  check(view: ScanView, plan: ScanPlan): StilTemplate {
    const { definitions, names, shift } = this;
    const protocol = protocolOf(view, plan);
    const broken = plan.violations.find(({ rule }) => rule === 'broken-chain')?.names[0];
    for (const { input, output, where } of this.chains) {
      const found = plan.chains.find((it) => it.input === input);
      const stop = broken ? `: a chain stops at ${broken}` : '';
      if (!found) throw new InputError(`under these procedures, no chain shifts from "${names[input]}"${stop}`, where);
      if (found.output !== output)
        throw new InputError(
          `the design's chain from "${names[input]}" ends at "${protocol.outputs[found.output]}"`,
          where,
        );
    }
    wire(definitions, pinoutOf(protocol), definitions.file);
    const unlisted = plan.chains.find(({ input }) => this.chains.every((it) => it.input !== input));
    if (unlisted)
      throw new InputError(`the design has one more chain, from "${names[unlisted.input]}"`, this.chains[0].where);
    const idle = plan.shiftClocks.find(({ input }) => !shift.pulses.includes(input));
    if (idle) throw new InputError(`the chains need a pulse of "${names[idle.input]}" in each shift`, shift.where);
    const wrong = plan.shift.findIndex((hold, input) => hold < Hold.Unknown && shift.inputs[input] !== `${hold}`);
    if (wrong >= 0)
      throw new InputError(
        `"${names[wrong]}" is ${shift.inputs[wrong]} in a shift, but the chains need ${plan.shift[wrong]}`,
        shift.where,
      );
    return definitions.template(this.prologue.map(({ source }) => source));
  }

  /** What every capture procedure fixes at one value. */
  private fixedInputs(): (Setting & { where: SourceLocation })[] {
    const { definitions, inputs } = this;
    const captures = routinesOf(definitions).filter(({ hasShift, name }) => !hasShift && /capture|launch/i.test(name));
    const [first = [], ...others] = captures.map(({ body }) =>
      blockOf(body)
        .filter(({ words }) => words[0] === 'F' || words[0] === 'Fixed')
        .flatMap(blockOf)
        .flatMap((where) => {
          const { signals, characters } = assignmentOf(where, definitions);
          return signals.map((signal, at) => ({
            input: inputs.indexOf(signal),
            value: '01'.indexOf(characters[at]),
            where,
          }));
        })
        .filter(({ input, value }) => input >= 0 && value >= 0),
    );
    return first.filter((one) =>
      others.every((own) => own.some((it) => it.input === one.input && it.value === one.value)),
    );
  }

  private signalsOf({ inputs, outputs, netNames, layer }: Design): number[][] {
    const { signals, file } = this.definitions;
    const sides = [inputs, outputs].map((nets) => Array.from(nets, (net) => legal(netNames[net])));
    const ports = new Set([...sides.flat(), ...(layer?.netlist.supplies ?? []).map(({ name }) => name)]);
    const signalOf = new Map(signals.list.map(({ name }, signal) => [portName(name, ports), signal]));
    for (const [name, signal] of signalOf) {
      const { type, where } = signals.list[signal];
      if (!ports.has(name) && type !== 'Supply' && type !== 'Pseudo')
        throw new InputError(`the circuit has no port ${excerpt(name)}${suggestion(name, ports)}`, where);
    }
    const missing = sides.flat().find((name) => !signalOf.has(name));
    if (missing !== undefined)
      throw new InputError(
        `the circuit's port "${missing}" is not among the signals`,
        signals.list[0]?.where ?? { file, line: 1 },
      );
    return sides.map((names) => names.map((name) => signalOf.get(name) as number));
  }

  private endOf(chain: Statement, keyword: string, signals: readonly number[]): number {
    const field = blockOf(chain).find(({ words }) => words[0] === keyword);
    if (!field)
      throw new InputError(`this chain has no ${keyword}, as behind a compressor: give the file for plain scan`, chain);
    const port = signals.indexOf(this.definitions.signals.resolve(field.words[1] ?? '', field)[0]);
    if (port >= 0) return port;
    throw new InputError(`${excerpt(unquoted(field.words[1] ?? ''))} cannot be a ${keyword} of the design`, field);
  }
}

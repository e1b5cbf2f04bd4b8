// Asks models for the cases of their faults, and puts all into one list.

import { InputError } from '../../base/io/errors.js';
import { IntList } from '../../base/util/arrays.js';
import { siteDriver } from '../../design/circuit/gate-graph.js';
import {
  type CaseBuilder,
  type FaultModel,
  isIndexed,
  type ModelContext,
  type Selection,
  type Variant,
} from '../model.js';
import { addIdleCase, type Weighed } from './defect.js';
import { allFaults, type FaultList, FaultListBuilder, When } from './fault-list.js';
import { type ModelPart, type NamedFaults, partOf } from './named-faults.js';

export interface Selected extends Pick<ModelPart, 'model' | 'context'> {
  readonly selection: Selection<unknown>;
}

export function buildFaults(selected: readonly Selected[]): NamedFaults {
  const builder = new FaultListBuilder();
  const sizes = new IntList();
  const weighed: Weighed[] = [];
  let isCollapsed = false;
  const parts = selected.map(({ model, context, selection }): ModelPart => {
    const from = builder.faultCount;
    const cases = new Cases(builder, model, context);
    const kept: unknown[] = [];
    let isWeighted = false;
    function add(fault: unknown): void {
      const own = model.weigh?.(fault, context);
      const size = model.collapse?.(fault, context);
      if (own?.weight !== undefined || own?.defect) weighed[builder.faultCount] = checked(own, model);
      isWeighted ||= own?.weight !== undefined;
      isCollapsed ||= size !== undefined;
      sizes.push(size ?? 1);
      if (own?.defect?.obstacle) addIdleCase(builder);
      else model.cases(fault, cases, context);
      cases.endFault();
    }
    const { faults } = selection;
    const firstCase = builder.caseCount;
    if (isIndexed(faults)) for (let index = 0; index < faults.length; index++) add(faults.at(index));
    else for (const fault of faults) add(kept[kept.push(fault) - 1]);
    // Every fault would pass for redundant.
    if (model.isPlugin && builder.faultCount > from && builder.caseCount === firstCase)
      throw new InputError(`the ${model.name} model gives no fault a case`);
    return {
      ...selection,
      model,
      context,
      faults: isIndexed(faults) ? faults : kept,
      from,
      to: builder.faultCount,
      isWeighted,
    };
  });

  const { faultCount } = builder;
  const ofEach = <Value>(value: (fault: number) => Value): Value[] =>
    Array.from({ length: faultCount }, (_, fault) => value(fault));
  // Beside likelihoods in any unit, a weight of 1 would mean nothing.
  const weights = parts.some((it) => it.isWeighted)
    ? Float64Array.from(ofEach((fault) => weighed[fault]?.weight ?? Number(partOf({ parts }, fault).isWeighted)))
    : undefined;
  const isDelay = new Uint8Array(faultCount);
  for (const { model, from, to } of parts) isDelay.fill(Number(model.acts === 'last-cycle'), from, to);
  const extras = { ...(weights && { weights }), ...(isDelay.includes(1) && { isDelay }) };
  const own = <Value>(fault: number, hook: (part: ModelPart, its: unknown) => Value): Value => {
    const part = partOf({ parts }, fault);
    return hook(part, part.faults.at(fault - part.from));
  };
  const list = { ...builder.finish(), ...extras };
  const whole = (hook: VariantHook): FaultList => ({ ...variantOf({ parts }, hook, allFaults(list)).list, ...extras });
  return {
    model: parts.map(({ model }) => model.name).join(','),
    list,
    parts,
    name: (fault) => own(fault, ({ model, context }, its) => model.format(its, context)),
    memberSites: (fault) => own(fault, ({ model }, its) => model.sites?.(its)),
    ...(isCollapsed ? { classSize: sizes.toArray() } : {}),
    ...(weights && { weights }),
    ...((weights !== undefined || weighed.some(({ defect }) => defect?.place)) && {
      defects: ofEach((fault) => weighed[fault]?.defect),
    }),
    ...(hasVariant({ parts }, 'withUnknowns') && { listWithDoubts: whole('withUnknowns') }),
    ...(hasVariant({ parts }, 'unrestricted') && { unrestricted: () => whole('unrestricted') }),
  };
}

type VariantHook = 'refineVerdicts' | 'unrestricted' | 'withUnknowns';

export function hasVariant({ parts }: Pick<NamedFaults, 'parts'>, hook: VariantHook): boolean {
  return parts.some(({ model, context }) => model[hook]?.(context));
}

/** The listed faults with the cases that a hook gives, or with their own where their model has no such hook. */
export function variantOf(
  { parts }: Pick<NamedFaults, 'parts'>,
  hook: VariantHook,
  listed: Int32Array,
): { list: FaultList; isComplete: boolean[] } {
  const builder = new FaultListBuilder();
  const tools = new Map(
    parts.map((part) => [
      part,
      { cases: new Cases(builder, part.model, part.context), variant: part.model[hook]?.(part.context) },
    ]),
  );
  const isComplete = Array.from(listed, (index) => {
    const part = partOf({ parts }, index);
    const { model, context, faults, from } = part;
    const { cases, variant = (fault, to): boolean => model.cases(fault, to, context) === undefined } = tools.get(
      part,
    ) as { cases: Cases; variant?: Variant<unknown> };
    const fault = faults.at(index - from);
    const isIdle = model.weigh?.(fault, context).defect?.obstacle !== undefined;
    if (isIdle) addIdleCase(builder);
    const isListed = isIdle || variant(fault, cases) !== false;
    cases.endFault();
    return isListed;
  });
  const isDelay = Uint8Array.from(listed, (fault) => Number(partOf({ parts }, fault).model.acts === 'last-cycle'));
  return { list: { ...builder.finish(), isDelay }, isComplete };
}

function checked(weighed: Weighed, { name }: FaultModel): Weighed {
  if (weighed.weight === undefined || (weighed.weight >= 0 && Number.isFinite(weighed.weight))) return weighed;
  throw new InputError(`the ${name} model gives a weight of ${weighed.weight}, which must be a number of at least 0`);
}

/** What a model adds its cases to. Only the built-in ones may give sites by number; whatever comes by name is checked. */
class Cases implements CaseBuilder {
  private readonly forced = new Map<number, number>();
  private hasForce = false;
  private readonly isTrusted: boolean;

  constructor(
    private readonly builder: FaultListBuilder,
    private readonly model: FaultModel,
    private readonly context: ModelContext,
  ) {
    this.isTrusted = !model.isPlugin;
  }

  require(site: string | number, value: number, frame: When = When.Now): void {
    if (frame !== When.Now && (this.model.frames === 1 || (frame !== When.Before && !this.isTrusted)))
      throw new InputError(`a condition's frame is 0, or -1 in a model with "frames: 2", not ${frame}`);
    this.builder.require(
      this.isTrusted && typeof site === 'number' ? site : siteDriver(this.context.graph, this.named(site, value)),
      value,
      frame,
    );
  }

  force(site: string | number, value: number, frame?: never): void {
    if (frame !== undefined) throw new InputError('a force takes no frame');
    this.hasForce = true;
    const number = this.isTrusted && typeof site === 'number' ? site : this.named(site, value);
    if (!this.isTrusted || number !== site) {
      if (this.forced.get(number) === 1 - value) throw new InputError(`"${site}" is forced to both 0 and 1`);
      if (this.forced.has(number)) return;
      this.forced.set(number, value);
    }
    this.builder.force(number, value);
  }

  endCase(isGuarded = false): void {
    if (!this.hasForce) throw new InputError('a case must force a site');
    this.hasForce = false;
    if (this.forced.size > 0) this.forced.clear();
    this.builder.endCase(isGuarded);
  }

  endFault(): void {
    if (this.builder.hasOpenCase)
      throw new InputError(`the ${this.model.name} model must close each case with endCase`);
    this.builder.endFault();
  }

  private named(site: string | number, value: number): number {
    if (value !== 0 && value !== 1)
      throw new InputError(`the value for "${site}" must be the number 0 or 1, not ${JSON.stringify(value)}`);
    if (typeof site === 'object') throw new InputError("a site is a name, such as a gate's `name`");
    return this.context.sites.site(String(site));
  }
}

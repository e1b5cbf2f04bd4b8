// New fault lists out of finished ones.
import { type FaultList, FaultListBuilder } from './fault-list.js';
import type { FloatingWire, ModelPart, NamedFaults } from './named-faults.js';
import { chooseIndices, type Sample } from './sample.js';

/** A sample of a list without bridges or weights, in the list's order. */
export function sampleFaults(faults: NamedFaults, sample: Sample | undefined): NamedFaults {
  if (!sample) return faults;
  const { model, list, classSize, memberSites } = faults;
  const chosen = Int32Array.from(chooseIndices(list.faultCount, sample));
  return {
    model,
    list: pickFaults(list, chosen),
    name: (fault) => faults.name(chosen[fault]),
    population: list.faultCount,
    ...(classSize && { classSize: chosen.map((fault) => classSize[fault]) }),
    ...(memberSites && { memberSites: (fault) => memberSites(chosen[fault]) }),
  };
}

/** The lists of several models, one after the other. */
export function joinFaults(models: readonly NamedFaults[]): NamedFaults {
  if (models.length === 1) return models[0];
  let faultCount = 0;
  const parts = models.map(({ model, list, population, weights, faultlessWeight }): ModelPart => {
    faultCount += list.faultCount;
    return {
      model,
      from: faultCount - list.faultCount,
      to: faultCount,
      ...(population !== undefined && { population }),
      ...(weights && { isWeighted: true, faultlessWeight }),
    };
  });
  function joined<Values extends Int32Array | Float64Array>(field: 'classSize' | 'weights', all: Values): Values {
    // Beside likelihoods in any unit, a weight of 1 would mean nothing.
    all.fill(field === 'weights' ? 0 : 1);
    for (const [at, model] of models.entries()) all.set(model[field] ?? [], parts[at].from);
    return all;
  }
  const notEnumerated = models.flatMap((model) => model.notEnumerated ?? []);
  const feedbackCounts = models.flatMap((model) => model.feedbackCount ?? []);
  const resistive = models.flatMap(({ resistive = [] }, at) =>
    resistive.map((bridge) => ({ ...bridge, firstFault: bridge.firstFault + parts[at].from })),
  );
  const floating = models.flatMap(({ floating = [] }, at) =>
    floating.map(
      ({ net, faults: [first, second] }): FloatingWire => ({
        net,
        faults: [first + parts[at].from, second + parts[at].from],
      }),
    ),
  );
  const total = (field: 'faultlessWeight' | 'leftOutWeight'): number =>
    models.reduce((sum, model) => sum + (model[field] ?? 0), 0);
  return {
    model: models.map(({ model }) => model).join(','),
    list: joinLists(models.map(({ list }) => list)),
    name(fault: number): string {
      const at = parts.findIndex(({ to }) => fault < to);
      return models[at].name(fault - parts[at].from);
    },
    memberSites(fault: number): Int32Array | undefined {
      const at = parts.findIndex(({ to }) => fault < to);
      return models[at].memberSites?.(fault - parts[at].from);
    },
    parts,
    ...(models.some((model) => model.classSize) && { classSize: joined('classSize', new Int32Array(faultCount)) }),
    ...(models.some((model) => model.weights) && { weights: joined('weights', new Float64Array(faultCount)) }),
    ...(models.some((model) => model.defects) && {
      defects: models.flatMap(({ defects, list }) => defects ?? new Array(list.faultCount).fill(undefined)),
      faultlessWeight: total('faultlessWeight'),
      leftOutWeight: total('leftOutWeight'),
    }),
    ...(floating.length > 0 && { floating }),
    ...(feedbackCounts.length > 0 && { feedbackCount: feedbackCounts.reduce((sum, count) => sum + count) }),
    ...(resistive.length > 0 && { resistive }),
    ...(models.some((model) => model.mayShareCharge) && {
      mayShareCharge: Uint8Array.from(
        models.flatMap((model) => [...(model.mayShareCharge ?? new Uint8Array(model.list.faultCount))]),
      ),
    }),
    ...(models.some((model) => model.unrestricted) && {
      unrestricted: () => joinLists(models.map(({ list, unrestricted }) => unrestricted?.() ?? list)),
    }),
    assumptions: models.flatMap((model) => model.assumptions ?? []),
    ...(notEnumerated.length > 0 && { notEnumerated }),
  };
}

/** The listed faults alone, numbered by their place in the list. */
export function pickFaults(faults: FaultList, listed: Int32Array): FaultList {
  const { weights } = faults;
  const builder = new FaultListBuilder();
  for (const fault of listed) copyFault(faults, fault, builder);
  return { ...builder.finish(), ...(weights && { weights: Float64Array.from(listed, (fault) => weights[fault]) }) };
}

function joinLists(lists: readonly FaultList[]): FaultList {
  const builder = new FaultListBuilder();
  for (const list of lists) for (let fault = 0; fault < list.faultCount; fault++) copyFault(list, fault, builder);
  return builder.finish();
}

function copyFault(list: FaultList, fault: number, builder: FaultListBuilder): void {
  const { caseStart, conditionStart, conditions, forceStart, forces, isGuarded } = list;
  for (let faultCase = caseStart[fault]; faultCase < caseStart[fault + 1]; faultCase++) {
    for (let at = conditionStart[faultCase]; at < conditionStart[faultCase + 1]; at++) {
      builder.require(conditions[at] >> 1, conditions[at] & 1);
    }
    for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++) {
      builder.force(forces[at] >> 1, forces[at] & 1);
    }
    builder.endCase(isGuarded[faultCase] === 1);
  }
  builder.endFault();
}

import { type FaultList, FaultListBuilder } from '../lists/fault-list.js';
import { defineModel } from '../model.js';
import { type SiteFault, siteHooks } from './site-model.js';

export const stuckAt = defineModel({
  name: 'stuck-at',
  version: 1,
  ...siteHooks('stuck-at', ['sa0', 'sa1'], true),
  cases({ force }: SiteFault, builder): void {
    builder.force(force >> 1, force & 1);
    builder.endCase();
  },
});

/** From `site * 2 + value` codes, for circuits that have no names. */
export function stuckAtList(forces: Iterable<number>): FaultList {
  const builder = new FaultListBuilder();
  for (const force of forces) {
    builder.force(force >> 1, force & 1);
    builder.endCase();
    builder.endFault();
  }
  return builder.finish();
}

import { siteDriver } from '../../design/circuit/gate-graph.js';
import { When } from '../lists/fault-list.js';
import { defineModel } from '../model.js';
import { type SiteFault, siteHooks } from './site-model.js';

/** A site that had a value in the first cycle is stuck at it in the second: slow to rise, or slow to fall. */
export const transition = defineModel({
  name: 'transition',
  version: 1,
  frames: 2,
  // Only buffers and inverters join transition faults: a gate's input and output need different launches.
  ...siteHooks('transition', ['str', 'stf'], false),
  cases({ force }: SiteFault, builder, { graph }): void {
    builder.require(siteDriver(graph, force >> 1), force & 1, When.Before);
    builder.force(force >> 1, force & 1);
    builder.endCase();
  },
});

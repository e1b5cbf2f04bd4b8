// What the models share whose faults each hold one site at one value, and are written `SITE TAG`.

import { InputError } from '../../base/io/errors.js';
import { type Collapsed, collapse } from '../lists/collapse.js';
import { type FaultModel, type Indexed, indexed } from '../model.js';

export interface SiteFault {
  /** `site * 2 + value`. */
  readonly force: number;
  /** A site can have several names, and a listed fault keeps the one that its line uses. */
  readonly listedAs?: string;
  /** For an enumerated fault: its equivalence class. */
  readonly classes?: Collapsed;
  readonly index?: number;
}

type SiteHooks = Pick<
  FaultModel<SiteFault, Record<never, never>, undefined>,
  'enumerate' | 'matches' | 'parse' | 'format' | 'collapse' | 'sites'
>;

/** `tags` are by value. Each class is named after its member nearest to the outputs. */
export function siteHooks(model: string, tags: readonly string[], collapsesThroughGates: boolean): SiteHooks {
  const form = new RegExp(`^(\\S+)\\s+(${tags.join('|')})$`, 'i');
  return {
    enumerate({ graph, sites }): Indexed<SiteFault> {
      const classes = collapse(graph, sites, collapsesThroughGates);
      return indexed(classes.forces.length, (index) => ({ force: classes.forces[index], classes, index }));
    },
    matches: (line) => form.test(line),
    parse(line, { sites }): SiteFault {
      const [, site, tag] = form.exec(line.trim()) ?? [];
      if (!tag) throw new InputError(`"${line}" is not a ${model} fault: write "SITE ${tags[0]}" or "SITE ${tags[1]}"`);
      return { force: sites.site(site) * 2 + tags.indexOf(tag.toLowerCase()), listedAs: site };
    },
    format: ({ force, listedAs }, { sites }) => `${listedAs ?? sites.pinName(force >> 1)} ${tags[force & 1]}`,
    collapse: ({ classes, index = 0 }) => classes?.classSize[index],
    sites: ({ classes, index = 0 }) => classes?.memberSites?.(index),
  };
}

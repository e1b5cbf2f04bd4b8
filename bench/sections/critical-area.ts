import { extract } from '../../src/api/extract.js';
import { readText } from '../../src/base/io/read.js';
import { parseDef } from '../../src/design/layout/def/read.js';
import { layoutOf } from '../../src/design/layout/read.js';
import { layoutCalled } from '../support/layouts.js';
import type { Row, Section } from '../support/section.js';
import { DefectJudge } from '../support/thrown-defects.js';

const THROWS = { short: 400_000, open: 100_000 };

export const section: Section = {
  title: 'Critical areas against thrown defects',
  method: [
    `Seeded square defects are thrown at each layer: ${THROWS.short} for shorts and ${THROWS.open} for opens.`,
    'One is a short if it touches two nets, and an open if a sink is lost when the net is traced without what it covers.',
  ],
  columns: ['Layout', 'Layer', 'Fault', 'Extracted, µm²', 'Thrown, µm²', 'Standard error', 'Difference'],
  circuits: () => ['gcd'],
  async measure(name) {
    const { def, lef } = layoutCalled(name);
    const { layers = [], defectRadius = [] } = (await extract(def, { lef })).summary;
    const layout = layoutOf(parseDef(readText(def), def), lef);
    const judge = new DefectJudge(layout);
    const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;
    return layers.flatMap((figures) =>
      (['short', 'open'] as const).flatMap((harm): Row[] => {
        const own = figures[`${harm}Area`];
        if (own === 0) return [];
        const layer = layout.layers.findIndex((each) => each.name === figures.layer);
        const { area, error } = judge.throwAt(layer, harm, defectRadius, THROWS[harm], 1);
        const difference = own / area - 1;
        const cells = [
          name,
          figures.layer,
          harm,
          own.toFixed(3),
          area.toFixed(3),
          percent(error / area),
          percent(difference),
        ];
        return [{ cells, target: 'within 2%', isMet: Math.abs(difference) <= 0.02 }];
      }),
    );
  },
};

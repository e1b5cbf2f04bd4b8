import type { Extraction, ExtractionSummary, FaultTotal, LayoutPlace } from './result.js';

/** The first line of a list says where it came from, which decides who may replace it. */
export const EXTRACTED = '# Extracted by dchain';

function heading({ design, source, weightUnit }: ExtractionSummary, faults: string): string {
  const weight = weightUnit === 'fF' ? 'a coupling capacitance in fF' : 'the expected number of such defects on a die';
  const origin = `${EXTRACTED} from the ${source.toUpperCase()} of ${design.replace(/\s+/g, ' ')}`;
  return `${origin}: ${faults} in the interconnect only, heaviest first\n# A weight is ${weight}\n`;
}

function formatPlace(at: LayoutPlace | undefined): string {
  return at ? ` # at ${at.layer} ${at.x.toFixed(3)} ${at.y.toFixed(3)}` : '';
}

export function* formatBridgeList({ summary, bridges }: Extraction): Generator<string> {
  yield heading(summary, 'shorts');
  for (const { net, to, weight, at } of bridges)
    yield `${net} ${typeof to === 'number' ? `sa${to}` : to} ${weight.toPrecision(7)}${formatPlace(at)}\n`;
}

export function* formatOpenList({ summary, opens }: Extraction): Generator<string> {
  yield heading(summary, 'opens');
  for (const { net, sinks, weight, at } of opens)
    yield `${net} open ${sinks.join(' ')} weight=${weight.toPrecision(7)}${formatPlace(at)}\n`;
}

/** An extraction's summary as a table for people, with the elapsed seconds if they are given. */
export function formatExtractionTable(summary: ExtractionSummary, seconds?: number): string {
  const { design, nets, source, bridges, supplyShorts, powerShortWeight, opens, layers } = summary;
  const total = (label: string, figures: FaultTotal | undefined): string[] =>
    figures ? [row(label, figures.count, figures.weight.toExponential(3))] : [];
  const lines = [
    `${design}: ${nets} signal nets, weighted by ${source === 'def' ? 'critical area' : 'coupling capacitance'}`,
    '',
    row('', 'faults', summary.weightUnit),
    ...total('shorts between nets', bridges),
    ...total('shorts to a supply', supplyShorts),
    ...(powerShortWeight ? [row('power to ground', 'not listed', powerShortWeight.toExponential(3))] : []),
    ...total('opens', opens),
  ];
  if (layers) lines.push('', row('critical area, um2', 'shorts', 'opens'));
  for (const { layer, shortArea, openArea } of layers ?? [])
    lines.push(row(`  ${layer}`, shortArea.toFixed(3), openArea.toFixed(3)));
  if (seconds !== undefined) lines.push('', row('time', `${seconds.toFixed(2)} s`));
  lines.push('', 'These figures cover the interconnect only, not defects inside cells.');
  return `${lines.join('\n')}\n`;
}

function row(label: string, ...figures: (number | string)[]): string {
  return label.padEnd(22) + figures.map((figure) => String(figure).padStart(17)).join('');
}

// The frames of the sections that the page's script fills in.
import { type Content, type Markup, markup } from '../../base/io/markup.js';
import type { Summary } from '../result.js';
import { counted, grouped, percentage } from '../wording.js';
import { escapeTable } from './figures.js';
import { keyed, pager, remark, section } from './parts.js';
import { MOST_BRIDGES, MOST_FAULTS } from './tables.js';

export function curveView({ reasons, faultCoverage }: Summary): Markup {
  const byChains = reasons['chain-test'];
  const rest = byChains > 0 && remark(`The chain test brings this to ${percentage(faultCoverage)}.`);
  return section('curve', 'Fault coverage by pattern', [markup`<div class="plot"></div>`, rest], 'half');
}

export function faultView({ faults: { total } }: Summary): Markup {
  const held = `This page holds ${grouped(MOST_FAULTS)} of ${counted(total, 'fault')}, with the detected ones the first to go. faults.csv has all.`;
  return section('faults', 'Faults', [
    total > MOST_FAULTS && remark(held),
    markup`<div class="controls"><input type="search" placeholder="Search by name" aria-label="Search faults"></div>`,
    markup`<div class="scroll"><table><thead><tr></tr></thead><tbody></tbody></table></div>`,
    pager(),
  ]);
}

export function bridgeView({ resistiveBridges }: Summary): Content {
  if (!resistiveBridges) return undefined;
  const { bridges, undetectable, pFC, eFC, gFC, oFC } = resistiveBridges;
  const figures = Object.entries({ 'P-FC': pFC, 'E-FC': eFC, 'G-FC': gFC, 'O-FC': oFC }).flatMap(([label, it]) =>
    it === undefined ? [] : `${label} ${percentage(it)}`,
  );
  const rest = bridges > MOST_BRIDGES && ` This page holds ${grouped(MOST_BRIDGES)}; bridges.csv has all.`;
  const isSearched = gFC !== undefined;
  const keys = [keyed('detected'), keyed('undetected', 'missed'), isSearched && keyed('untestable')];
  return section('bridges', 'Resistive bridges', [
    remark([
      `${counted(bridges, 'bridge')}${undetectable > 0 ? `, ${grouped(undetectable)} undetectable` : ''}. ${figures.join(', ')}. A bar spans the bridge's sections. The least covered come first.`,
      rest,
    ]),
    markup`<div class="controls"><input type="search" placeholder="Search by net" aria-label="Search bridges">${keys}</div>`,
    markup`<div class="scroll"><table><thead><tr><th class="text">bridge</th><th class="axis"></th><th class="figure">E-FC</th>${isSearched && markup`<th class="figure">G-FC</th>`}</tr></thead><tbody></tbody></table></div>`,
    pager(),
  ]);
}

/** `leftOut` names the layers that are not drawn, and is absent where there is no layout. */
export function escapeView(summary: Summary, leftOut?: readonly string[]): Content {
  const escapes = escapeTable(summary);
  if (!leftOut) return escapes && section('escapes', 'Heaviest escapes', escapes, 'half');
  const buttons = markup`<button type="button" name="in" aria-label="Zoom in">+</button><button type="button" name="out" aria-label="Zoom out">−</button><button type="button" name="fit">Fit</button>`;
  const hint = remark([
    'Drag to move.',
    escapes && ' Choose a number to see that escape and its nets.',
    leftOut.length > 0 && ` Too large to draw: ${leftOut.join(', ')}.`,
  ]);
  const map = markup`<div><div class="controls">${buttons}</div><canvas role="img" aria-label="The layout"></canvas>${hint}</div>`;
  return section(
    'layout',
    escapes ? 'Layout and heaviest escapes' : 'Layout',
    markup`<div class="pair">${map}${escapes}</div>`,
  );
}

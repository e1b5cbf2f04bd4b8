// report.html: one page that needs no other file. Its script and style are built from ./browser.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Markup, markup, scriptJson } from '../../base/io/markup.js';
import { builtFile } from '../../base/util/built-file.js';
import type { LayoutDrawing } from '../../design/layout/result.js';
import type { CurvePoint, RunResult, Summary } from '../result.js';
import { scopeLines } from '../scope.js';
import { withClasses } from '../stored-summary.js';
import { heading, remarks } from '../summary-text.js';
import { counted } from '../wording.js';
import { causes, classes } from './classes.js';
import type { PageData } from './data.js';
import { detections, floating, headline, modelSections, models, modules, proofStages } from './figures.js';
import { layoutData } from './layout.js';
import { REPORT_OPENING } from './opening.js';
import { name, section, table } from './parts.js';
import { bridgeRows, faultColumns } from './tables.js';
import { bridgeView, curveView, escapeView, faultView } from './views.js';

export function formatReport(given: RunResult, curve?: readonly CurvePoint[], drawing?: LayoutDrawing): string {
  const result = { ...given, summary: withClasses(given.summary) };
  const { summary, bridges } = result;
  const layout = drawing && layoutData(drawing, summary.weighted?.escapes ?? []);
  const points = curve?.filter(({ patterns }) => patterns > 0) ?? [];
  const data: PageData = {
    curve: points.length > 0 ? [points.map((it) => it.patterns), points.map((it) => it.coverage)] : undefined,
    faults: faultColumns(result),
    bridges: bridges && bridgeRows(bridges, result.faults),
    layout: layout?.data,
  };
  const [script, style] = ['report.js', 'report.css'].map((file) => readFileSync(builtFile(file), 'utf8'));
  // Should a name ever get through as markup, the browser still runs and fetches nothing.
  const scriptHash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'`;
  const sections = [
    data.curve && curveView(summary),
    [classes, causes, proofStages, detections, floating, modelSections].map((part) => part(summary)),
    escapeView(summary, layout?.leftOut),
    [models, modules, bridgeView].map((part) => part(summary)),
    data.faults.length > 0 && faultView(summary),
    notes(summary),
  ];
  return markup`${new Markup(REPORT_OPENING)}
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>${summary.design} · dchain report</title>
<style>${new Markup(style)}</style></head>
<body>${header(summary)}${headline(summary)}
<noscript><p class="warning">The curve, the layout and the tables of faults and bridges need JavaScript.</p></noscript>
<main>${sections}</main>
<script type="application/json" id="data">${scriptJson(data)}</script>
<script>${new Markup(script)}</script></body></html>
`.text;
}

function header(summary: Summary): Markup {
  const { design, model, interrupted, wrongResponses = 0 } = summary;
  const warnings = [
    ...scopeLines(summary),
    ...(interrupted ? ['The run was interrupted.'] : []),
    ...(wrongResponses > 0
      ? [`${counted(wrongResponses, 'pattern')} expected a response that the circuit does not give.`]
      : []),
  ];
  const facts = heading(summary).slice(`${design}: `.length);
  return markup`<header><p class="product">dchain report · ${model.replaceAll(',', ', ')} faults</p><h1>${design}</h1><p class="facts">${facts}</p>${warnings.map((text) => markup`<p class="warning">${text}</p>`)}</header>`;
}

function notes(summary: Summary): Markup {
  const violations = (summary.scan?.violations ?? []).map(
    ({ rule, message, names }) => `${rule}: ${message} (${counted(names.length, 'name')} in summary.json).`,
  );
  const lines = [...remarks(summary), ...violations].map((line) => markup`<li>${line}</li>`);
  const settings = Object.entries(summary.settings).map(([key, value]) => [key, name(String(value))]);
  return section('notes', 'About this run', [
    lines.length > 0 && markup`<ul>${lines}</ul>`,
    markup`<details><summary>Settings</summary>${table(['option', 'value'], settings, 2)}</details>`,
  ]);
}

import type { Cell, FaultColumn } from '../data.js';
import { find, make, matcher, paged } from './dom.js';

const PAGE_ROWS = 20;

/** The first column holds the faults' names. */
export function showFaults(columns: readonly FaultColumn[]): void {
  const names = columns[0].cells.map((name) => String(name).toLowerCase());
  const search = find<HTMLInputElement>('#faults input');
  const show = paged<number>('#faults', PAGE_ROWS, (rows) =>
    rows.map((row) => make('tr', '', ...columns.map((column) => cellAt(column, row)))),
  );
  const choices = columns.flatMap((column) =>
    column.words && column.words.length > 1 ? { cells: column.cells, select: selectFor(column) } : [],
  );
  const order = names.map((_, row) => row);

  function update(): void {
    const matches = matcher(search);
    const chosen = choices.flatMap(({ cells, select: { value } }) => (value ? { cells, word: Number(value) } : []));
    const rows = order.filter((row) => chosen.every(({ cells, word }) => cells[row] === word) && matches(names[row]));
    // Among nets called 1, 11 and 112, a search for "1 sa0" must still show that very fault.
    const typed = search.value.trim().toLowerCase();
    const exact = rows.findIndex((row) => names[row] === typed);
    if (exact > 0) rows.unshift(...rows.splice(exact, 1));
    show(rows);
  }

  const heads = columns.map((column) => {
    const button = make('button', '', column.name);
    const head = make('th', sideOf(column), button);
    button.onclick = () => {
      // The largest figures are the ones looked for.
      const isFalling = head.ariaSort ? head.ariaSort === 'ascending' : sideOf(column) === 'figure';
      for (const other of heads) other.ariaSort = null;
      head.ariaSort = isFalling ? 'descending' : 'ascending';
      const keys = names.map((_, row) => valueAt(column, row) ?? -Infinity);
      order.sort((a, b) => (Number(keys[a] > keys[b]) - Number(keys[a] < keys[b])) * (isFalling ? -1 : 1));
      update();
    };
    return head;
  });
  find('#faults thead tr').append(...heads);
  find('#faults .controls').append(...choices.map(({ select }) => select));
  find('#faults .controls').oninput = update;
  update();
}

function selectFor({ name, words = [] }: FaultColumn): HTMLSelectElement {
  const options = words.flatMap((word, at) => (word ? new Option(word, String(at)) : []));
  const select = make('select', '', new Option(`any ${name}`, ''), ...options);
  select.name = name;
  select.ariaLabel = name;
  return select;
}

function sideOf({ name, words }: FaultColumn): string {
  return words || name === 'fault' || name === 'blame' ? 'text' : 'figure';
}

function valueAt({ words, cells }: FaultColumn, row: number): Cell {
  return words ? words[Number(cells[row])] : cells[row];
}

function cellAt(column: FaultColumn, row: number): HTMLElement {
  const cell = valueAt(column, row);
  const value = cell === true ? 'yes' : cell === false ? '' : (cell ?? '');
  const isSmall = typeof value === 'number' && !Number.isInteger(value) && Math.abs(value) < 1;
  const text = isSmall ? (Math.abs(value) < 1e-3 ? value.toExponential(2) : value.toPrecision(3)) : String(value);
  const style = ['fault', 'blame'].includes(column.name) ? 'name' : column.name === 'status' ? `key ${text}` : '';
  return make('td', sideOf(column), make('span', style, text));
}

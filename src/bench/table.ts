export interface Table {
  title: string;
  columns: string[];
  rows: (string | number)[][];
  /** The method, and what to know when reading the figures. */
  notes?: string[];
}

function formatCell(cell: string | number): string {
  if (typeof cell === 'string') return cell;
  if (Number.isInteger(cell)) return cell.toLocaleString('en');
  const size = Math.abs(cell);
  return size < 1e-3
    ? cell.toExponential(1)
    : size >= 100
      ? Math.round(cell).toLocaleString('en')
      : cell.toPrecision(3);
}

/** The table as Markdown, aligned so that it also reads in a terminal. */
export function formatTable({ title, columns, rows, notes = [] }: Table): string {
  const cells = [columns, ...rows.map((row) => row.map(formatCell))];
  const widths = columns.map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  cells.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  const lines = cells.map((row) => `| ${row.map((cell, column) => cell.padStart(widths[column])).join(' | ')} |`);
  return [`## ${title}`, '', ...lines, '', ...notes].join('\n').trimEnd() + '\n';
}

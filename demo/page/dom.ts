export const byId = <Found extends HTMLElement = HTMLInputElement>(id: string): Found =>
  document.getElementById(id) as Found;

/** Strings become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export const formatCount = (count: number): string => Math.round(count).toLocaleString('en');

export const formatNumber = (value: number, digits = 4): string =>
  Number.isNaN(value) ? '' : String(Number(value.toPrecision(digits)));

export function toTable(columns: readonly string[], rows: readonly (readonly string[])[]): HTMLTableElement {
  const line = (tag: 'th' | 'td', cells: readonly string[]): HTMLElement =>
    element('tr', '', ...cells.map((cell) => element(tag, '', cell)));
  return element(
    'table',
    '',
    element('thead', '', line('th', columns)),
    element('tbody', '', ...rows.map((row) => line('td', row))),
  );
}

export function download(name: string, parts: BlobPart[]): void {
  const link = Object.assign(element('a', ''), { href: URL.createObjectURL(new Blob(parts)), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

import { quote } from '../file-error.js';
import type { Scanner } from '../scanner.js';

const DOLLAR = 36;

/**
 * Moves to the line that ends a section. The section may hold anything, whole sections too, so a line that could be its
 * misspelt end is blamed only once the true end proves to be missing.
 */
export function skipSection(scanner: Scanner, section: string): void {
  const [own, opening] = [section.toLowerCase(), scanner.start];
  const opened = new Set<string>();
  let firstTag: number | undefined;
  let strayEnd: number | undefined;
  for (scanner.skipLine(); scanner.hasMore();) {
    const { at, bytes } = scanner;
    if (bytes[at] !== DOLLAR) {
      scanner.skipLine();
      continue;
    }
    const tag = scanner.line().slice(1).toLowerCase();
    if (tag === `end${own}`) return void (scanner.at = at);
    // The next end would be that of this later section.
    if (tag === own && firstTag !== undefined) break;
    firstTag ??= at;
    if (!tag.startsWith('end')) opened.add(tag);
    else if (!opened.has(tag.slice(3))) strayEnd ??= at;
  }
  const end = quote(`$End${section}`);
  const suspect = strayEnd ?? firstTag;
  scanner.at = scanner.start = suspect ?? opening;
  if (suspect !== undefined) throw scanner.unexpected(end, scanner.line());
  throw scanner.error(`this section has no ${end} (is the file cut?)`);
}

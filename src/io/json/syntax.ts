import { messageOf } from '../../math/errors.js';
import { invalidFile, quote } from '../file-error.js';

function lineAt(text: string, position: number): string {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < position; at = text.indexOf('\n', at + 1)) line++;
  return `line ${line}`;
}

const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/;
const PLAIN_VALUE = /^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|true|false|null)$/;

function isString(token: string): boolean {
  try {
    return token.startsWith('"') && typeof JSON.parse(token) === 'string';
  } catch {
    return false;
  }
}

type Awaiting = 'a value' | 'a name in double quotes' | 'a colon' | 'a comma or a closing bracket' | 'the end';

/** What the grammar awaits after `token`; undefined if it may not stand here. Keeps `closers`, the open brackets. */
function advance(awaiting: Awaiting, token: string, previous: string, closers: string[]): Awaiting | undefined {
  const afterValue = (): Awaiting => (closers.length > 0 ? 'a comma or a closing bracket' : 'the end');
  const nextItem = (): Awaiting => (closers.at(-1) === '}' ? 'a name in double quotes' : 'a value');
  const mayClose = awaiting === 'a comma or a closing bracket' || previous === '[' || previous === '{';
  if (mayClose && token === closers.at(-1)) {
    closers.pop();
    return afterValue();
  }
  if (awaiting === 'a comma or a closing bracket') return token === ',' ? nextItem() : undefined;
  if (awaiting === 'a name in double quotes') return isString(token) ? 'a colon' : undefined;
  if (awaiting === 'a colon') return token === ':' ? 'a value' : undefined;
  if (awaiting === 'the end') return undefined;
  if (token !== '[' && token !== '{') return PLAIN_VALUE.test(token) || isString(token) ? afterValue() : undefined;
  closers.push(token === '[' ? ']' : '}');
  return nextItem();
}

/** Engines do not all say where JSON.parse failed, and a person who writes by hand needs the line. */
function refuseBadSyntax(text: string, name: string): void {
  const closers: string[] = [];
  let awaiting: Awaiting = 'a value';
  let previous = '';
  for (const { 0: token, index } of text.matchAll(new RegExp(`${STRING.source}|[-+.\\w]+|[^ \\t\\r\\n]`, 'g'))) {
    const next = advance(awaiting, token, previous, closers);
    if (!next) {
      const trailingComma = previous === ',' && token === closers.at(-1);
      const hint = token === '/' ? ' (JSON has no comments)' : trailingComma ? ' (remove the comma before it)' : '';
      throw invalidFile(name, `expected ${awaiting}, got ${quote(token)}${hint}`, lineAt(text, index));
    }
    awaiting = next;
    previous = token;
  }
  if (awaiting !== 'the end') {
    throw invalidFile(name, `expected ${awaiting}, got the end of the file`, lineAt(text, text.trimEnd().length));
  }
}

/** JSON.parse would keep the last of two entries of one name, and drop the other in silence. */
function refuseRepeatedNames(text: string, name: string): void {
  const scopes: Set<string>[] = [];
  for (const { 0: token, 1: key, 2: colon, index } of text.matchAll(
    new RegExp(`(${STRING.source})(\\s*:)?|[{}]`, 'g'),
  )) {
    if (token === '{') scopes.push(new Set());
    if (token === '}') scopes.pop();
    if (!colon) continue;
    const entry: string = JSON.parse(key);
    const seen = scopes[scopes.length - 1];
    if (seen.has(entry)) throw invalidFile(name, `${quote(entry)} is given twice`, lineAt(text, index));
    seen.add(entry);
  }
}

/** JSON.parse, with the library's error and a line number for each fault. */
export function parseJson(text: string, name: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    refuseBadSyntax(text, name);
    throw invalidFile(name, messageOf(error));
  }
  refuseRepeatedNames(text, name);
  return value;
}

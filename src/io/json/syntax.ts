import { NumberList } from '../../base/number-list.js';
import { quote } from '../file-error.js';
import { Tokens } from './tokens.js';

const [COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [44, 58, 91, 93, 123, 125];

/** Far beyond any model, and well within the stack and the heap. */
const [DEEPEST, MOST_VALUES] = [100, 2 ** 24];

/** The names and positions that lead from the root to a value. */
export type Path = readonly (string | number)[];

/** Nested lists of numbers, flattened as they are read. Positions are such as "[4][0]". */
export class FlatNumbers {
  readonly values = new NumberList(Float64Array);
  /** For each count of numbers that an inner list has, the position of the first such list. */
  readonly groupSizes = new Map<number, string>();
  /** The first item of the wrong kind. Nothing is recorded after it. */
  stray?: { position: string; expected: string; item: unknown };
}

class Parser {
  private readonly path: (string | number)[] = [];
  private valueCount = 0;

  constructor(
    private readonly tokens: Tokens,
    private readonly numberLevelsAt: (path: Path) => number,
  ) {}

  value(closer?: number): unknown {
    const { tokens, path } = this;
    const next = tokens.peek();
    if (path.length > DEEPEST || ++this.valueCount > MOST_VALUES) {
      throw tokens.scanner.error(
        `this JSON is not a model: it ${path.length > DEEPEST ? 'nests too deeply' : 'has too many items'}`,
      );
    }
    if (next === OPEN_OBJECT) return this.object();
    if (next === OPEN_LIST) return this.list();
    const value = tokens.number() ?? tokens.string() ?? tokens.constant();
    if (value === undefined) throw tokens.unexpected('a value', closer);
    return value;
  }

  /** Passes the opening bracket or a comma, and tells whether an item follows. If none does, it passes `closer`. */
  private hasItem(index: number, opener: number, closer: number): boolean {
    const { tokens } = this;
    if (index === 0) return tokens.take(opener) && !tokens.take(closer);
    if (tokens.take(COMMA)) return true;
    if (tokens.take(closer)) return false;
    throw tokens.unexpected('a comma or a closing bracket');
  }

  private object(): Record<string, unknown> {
    const { tokens, path } = this;
    const entries = new Map<string, unknown>();
    while (this.hasItem(entries.size, OPEN_OBJECT, CLOSE_OBJECT)) {
      const name = tokens.string();
      if (name === undefined) throw tokens.unexpected('a name in double quotes', CLOSE_OBJECT);
      // JSON.parse would keep the last, and drop the other in silence.
      if (entries.has(name)) throw tokens.scanner.error(`${quote(name)} is given twice`);
      if (!tokens.take(COLON)) throw tokens.unexpected('a colon');
      path.push(name);
      entries.set(name, this.value());
      path.pop();
    }
    return Object.fromEntries(entries);
  }

  private list(): unknown[] | FlatNumbers {
    const levels = this.numberLevelsAt(this.path);
    if (levels > 0) {
      const numbers = new FlatNumbers();
      this.addNumbers(numbers, levels, []);
      return numbers;
    }
    const items: unknown[] = [];
    while (this.hasItem(items.length, OPEN_LIST, CLOSE_LIST)) items.push(this.item(items.length));
    return items;
  }

  private item(index: number): unknown {
    this.path.push(index);
    const value = this.value(CLOSE_LIST);
    this.path.pop();
    return value;
  }

  /** The first item of a list tells whether it holds numbers or lists. */
  private addNumbers(numbers: FlatNumbers, levels: number, position: number[]): void {
    const { tokens } = this;
    const { values, groupSizes } = numbers;
    let nested = false;
    for (let i = 0; this.hasItem(i, OPEN_LIST, CLOSE_LIST); i++) {
      const isList = tokens.peek() === OPEN_LIST;
      if (i === 0) nested = isList && levels > 1;
      if (nested && isList) {
        const before = values.length;
        position.push(i);
        this.addNumbers(numbers, levels - 1, position);
        const size = values.length - before;
        if (!groupSizes.has(size) && !numbers.stray) groupSizes.set(size, describePosition(position));
        position.pop();
        continue;
      }
      const item = tokens.number() ?? this.item(i);
      if (!nested && Number.isFinite(item)) values.push(item as number);
      else
        numbers.stray ??= {
          position: describePosition([...position, i]),
          expected: nested ? 'a list' : 'a finite number',
          item,
        };
    }
  }
}

const describePosition = (position: readonly number[]): string => position.map((i) => `[${i}]`).join('');

/**
 * JSON.parse for bytes, with the library's error and a line number for each fault. A list for which `numberLevelsAt`
 * is not 0 becomes `FlatNumbers`, and may nest so many levels deep.
 */
export function parseJson(bytes: Uint8Array, name: string, numberLevelsAt: (path: Path) => number): unknown {
  const tokens = new Tokens(bytes, name);
  const value = new Parser(tokens, numberLevelsAt).value();
  if (tokens.peek() !== undefined) throw tokens.unexpected('the end');
  return value;
}

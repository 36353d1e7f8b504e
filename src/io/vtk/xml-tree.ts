import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { messageOf } from '../../base/errors.js';
import { quote } from '../file-error.js';
import { decodeText } from '../input.js';
import type { Scanner } from '../scanner.js';

export type Range = readonly [start: number, end: number];

export interface XmlElement {
  name: string;
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  /** Where the start tag is in the file. */
  at: number;
  /** Where the element's own text is in the file. */
  text: Range[];
}

export const childrenNamed = (parent: XmlElement, name: string): XmlElement[] =>
  parent.children.filter((child) => child.name === name);

const [OPEN, CLOSE, QUOTE, APOSTROPHE, UNDERSCORE] = [60, 62, 34, 39, 95];

function find(bytes: Uint8Array, text: string, from: number, direction: 'indexOf' | 'lastIndexOf'): number {
  const step = direction === 'indexOf' ? 1 : -1;
  const matches = (at: number): boolean =>
    Array.from(text).every((letter, i) => bytes[at + i] === letter.charCodeAt(0));
  let at = bytes[direction](text.charCodeAt(0), from);
  while (at >= 0 && !matches(at)) at = at + step < 0 ? -1 : bytes[direction](text.charCodeAt(0), at + step);
  return at;
}

/** The position after the tag at the scanner. */
function endOfTag(scanner: Scanner): number {
  const { bytes } = scanner;
  for (let at = scanner.at; at >= 0 && at < bytes.length; at++) {
    if (bytes[at] === CLOSE) return at + 1;
    if (bytes[at] === QUOTE || bytes[at] === APOSTROPHE) at = bytes.indexOf(bytes[at], at + 1);
    if (at < 0) break;
  }
  throw scanner.unexpected('the end of this tag', '');
}

function skipPast(scanner: Scanner, mark: string): void {
  const at = find(scanner.bytes, mark, scanner.at, 'indexOf');
  if (at < 0) throw scanner.unexpected(mark, '');
  scanner.at = at + mark.length;
}

/** Appended data may be any bytes, so it is told from its two ends. */
function appendedRange(scanner: Scanner): Range {
  const end = find(scanner.bytes, '</AppendedData', scanner.end, 'lastIndexOf');
  if (end < scanner.at) throw scanner.unexpected('</AppendedData>', '');
  scanner.hasMore();
  if (scanner.at < end && scanner.bytes[scanner.at++] !== UNDERSCORE) throw scanner.error('expected _ before the data');
  return [scanner.at, end];
}

/**
 * The markup of a file without its bulk, one tag to a line. Text becomes "start,end;", and each start tag gets its
 * position as an attribute. So the XML parser sees a small document, and numbers are read straight from the bytes.
 */
function outline(scanner: Scanner): { lines: string[]; starts: number[] } {
  const { bytes } = scanner;
  const [lines, starts]: [string[], number[]] = [[], []];
  const addText = (range: Range): void => {
    if (lines.length === 0) throw scanner.unexpected('an XML tag', scanner.word());
    lines[lines.length - 1] += `${range};`;
    scanner.at = range[1];
  };
  while (scanner.hasMore()) {
    const start = (scanner.start = scanner.at);
    if (bytes[start] !== OPEN) {
      const next = bytes.indexOf(OPEN, start);
      if (next < 0) throw scanner.unexpected('a closing tag after this text', '');
      addText([start, next]);
    } else if (scanner.startsWith('<!--')) skipPast(scanner, '-->');
    else if (scanner.startsWith('<?')) skipPast(scanner, '?>');
    else if (scanner.startsWith('<![CDATA[')) {
      skipPast(scanner, ']]>');
      lines[lines.length - 1] += `${start + '<![CDATA['.length},${scanner.at - ']]>'.length};`;
    } else if (scanner.startsWith('<!')) scanner.at = endOfTag(scanner);
    else {
      scanner.at = endOfTag(scanner);
      const tag = decodeText(bytes.subarray(start, scanner.at)).replace(/\r\n|[\t\n\r\u00a0]/g, ' ');
      lines.push(tag.replace(/^<[^\s/>]+/, `$& _at="${start}"`));
      starts.push(start);
      if (/^<AppendedData\b/.test(tag) && !tag.endsWith('/>')) addText(appendedRange(scanner));
    }
  }
  return { lines, starts };
}

/** As the parser gives it: the key is the tag's name, '#text', or ':@' for the attributes. */
type ParsedNode = Record<string, unknown>;

function toElements(nodes: ParsedNode[]): XmlElement[] {
  return nodes.flatMap((node) => {
    const name = Object.keys(node).find((key) => key !== ':@' && key !== '#text');
    if (name === undefined) return [];
    const attributes = (node[':@'] ?? {}) as XmlElement['attributes'];
    const inner = node[name] as ParsedNode[];
    const ranges = inner.flatMap((child) => [...String(child['#text'] ?? '').matchAll(/(\d+),(\d+);/g)]);
    const text = ranges.map(([, start, end]): Range => [Number(start), Number(end)]);
    return [{ name, attributes, children: toElements(inner), at: Number(attributes._at), text }];
  });
}

/** The top-level elements of a VTK XML file. */
export function parseXml(scanner: Scanner): XmlElement[] {
  const { lines, starts } = outline(scanner);
  if (!lines.at(-1)?.startsWith('</') && !lines[0]?.endsWith('/>')) throw scanner.unexpected('a closing tag', '');
  const text = lines.join('\n');
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    const { msg, line } = verdict.err;
    if (/^(Unclosed tag|Invalid '\[)/.test(msg)) throw scanner.unexpected('a closing tag', '');
    scanner.start = starts[line - 1] ?? scanner.start;
    throw scanner.error(`the XML is malformed: ${quote(msg.replace(/ \(opened in line.*?\)/, ''))}`);
  }
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: '',
    parseTagValue: false,
    trimValues: false,
    htmlEntities: true,
  });
  try {
    return toElements(parser.parse(text));
  } catch (error) {
    throw scanner.error(`the XML is malformed: ${quote(messageOf(error))}`);
  }
}

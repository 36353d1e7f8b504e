/** The statements of one WGSL function, in order. */
export class Writer {
  private readonly lines: string[] = [];
  private names = 0;

  /** `zero` is added to the end of every loop. */
  constructor(readonly zero?: string) {}

  line(text: string): void {
    this.lines.push(text);
  }

  name(prefix: string): string {
    // i32 is a type.
    if (this.names === 32) this.names++;
    return `${prefix}${this.names++}`;
  }

  /** Works an expression out here, and returns its name. */
  bind(expression: string): string {
    const name = this.name('t');
    this.line(`let ${name} = ${expression};`);
    return name;
  }

  get text(): string {
    return this.lines.join('\n');
  }
}

export function vectorType(lanes: number, scalar: 'f32' | 'i32' | 'u32' = 'f32'): string {
  return lanes === 1 ? scalar : `vec${lanes}<${scalar}>`;
}

export function floatLiteral(value: number): string {
  return `${Math.fround(value).toExponential()}f`;
}

/** A pattern that has no ECMAScript form. The message completes "this pattern …". */
export class Untranslatable extends Error {}

/** A place in a pattern, and whether the text so far would mean something else to JavaScript. */
export class Cursor {
  readonly text: string;
  at = 0;
  isForeign = false;

  constructor(text: string) {
    this.text = text;
  }

  get isAtEnd(): boolean {
    return this.at >= this.text.length;
  }

  /** `expected` must be sticky. */
  sees(expected: RegExp): RegExpExecArray | undefined {
    expected.lastIndex = this.at;
    return expected.exec(this.text) ?? undefined;
  }

  take(expected: RegExp): RegExpExecArray | undefined {
    const match = this.sees(expected);
    this.at += match?.[0].length ?? 0;
    return match;
  }

  /** Takes syntax that JavaScript does not have. */
  takeForeign(expected: RegExp): RegExpExecArray | undefined {
    const match = this.take(expected);
    this.isForeign ||= match !== undefined;
    return match;
  }

  takeCodePoint(): number {
    const code = this.take(/[\s\S]/uy)?.[0].codePointAt(0);
    if (code === undefined) throw new Untranslatable("ends too early");
    return code;
  }

  refuse(syntax: string, why = "which JavaScript has nothing for"): never {
    this.isForeign = true;
    throw new Untranslatable(`has \`${syntax}\`, ${why}`);
  }
}

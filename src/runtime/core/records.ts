export type Fields = Record<string, unknown>;

export function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

export function isRecord(value: unknown): value is Fields {
  return isObject(value) && !Array.isArray(value);
}

/** Like `Object.hasOwn`, but V8 removes this form of the test from a `for…in` loop over the same object. */
export function hasOwn(source: object, key: string): boolean {
  // biome-ignore lint/suspicious/noPrototypeBuiltins: see above
  return Object.prototype.hasOwnProperty.call(source, key);
}

/** Sets a property as `JSON.parse` does: `__proto__` is a key like any other. */
export function put(target: Fields, key: string, value: unknown): void {
  if (key !== "__proto__") target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Reads a property, but never one that every object inherits. */
export function own<T>(source: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return source === undefined || (key in Object.prototype && !Object.hasOwn(source, key)) ? undefined : source[key];
}

export function definedEntries(source: object): [string, unknown][] {
  return Object.entries(source).filter(([, value]) => value !== undefined);
}

/** A property as `JSON.stringify` finds it: own and enumerable. */
export function fieldOf(source: Fields, key: string): unknown {
  return Object.prototype.propertyIsEnumerable.call(source, key) ? source[key] : undefined;
}

/** Whether a value is an object that has this property, as `fieldOf` finds it. */
export function hasField(value: unknown, key: string): boolean {
  return isRecord(value) && fieldOf(value, key) !== undefined;
}

/** A codec, or another part of the runtime, that generated code should have named. */
export function need<Given, Name extends keyof Given & string>(codecs: Given, name: Name): NonNullable<Given[Name]> {
  const codec = codecs[name];
  if (!codec)
    throw new TypeError(`the contract needs the codec "${name}", which was not given; generate the code again`);
  return codec;
}

/** One step of a JSON pointer. */
export function pointerTo(key: string | number): string {
  return `/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`;
}

/** Whether there is anything to wait for. `instanceof` would miss every async function in an app that replaces `Promise`. */
export function isThenable<Value>(value: Value | PromiseLike<Value>): value is PromiseLike<Value> {
  return typeof (value as Partial<PromiseLike<Value>> | null | undefined)?.then === "function";
}

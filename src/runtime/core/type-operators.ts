type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type ToNumber<Text> = Text extends `${infer Code extends number}` ? Code : never;

/** The status codes of some classes: `StatusIn<4>` is 400 to 499. */
export type StatusIn<Class extends Digit> = ToNumber<`${Class}${Digit}${Digit}`>;

/** The status codes of some classes, without those that have a response of their own. Errors show it by this name. */
export type StatusInExcept<Class extends Digit, Declared> = Exclude<StatusIn<Class>, Declared>;

/** What a `default` response covers: 200 to 599, without the codes that have a response of their own. */
export type StatusExcept<Declared> = Exclude<StatusIn<2 | 3 | 4 | 5>, Declared>;

/** `Group` with some of its properties made optional. */
export type WithOptional<Group, Key extends keyof Group> = Omit<Group, Key> & Partial<Pick<Group, Key>>;

/** A response as a client has it: its `headers` and `cookies` are there even if all of them are optional. */
export type Received<Response> = Response extends unknown
  ? Response & Required<Pick<Response, Extract<keyof Response, "headers" | "cookies">>>
  : never;

/** A response without its `status`, for a method that has only one. */
export type WithoutStatus<Response> = Response extends unknown ? Omit<Response, "status"> : never;

/** A request as a caller may give it: wherever a handler gets a `File`, a `Blob` or a `Uint8Array` is allowed too. */
export type WithBlobs<Value> = Value | Blobbed<Value>;

type Blobbed<Value> = Value extends File
  ? Blob | Uint8Array
  : Value extends Date | Blob | Uint8Array | AsyncIterable<unknown>
    ? Value
    : Value extends (infer Item)[]
      ? Item[] extends Value
        ? Blobbed<Item>[]
        : Value
      : { [Key in keyof Value]: Blobbed<Value[Key]> };

/** A router's options where only the verifiers of `Scheme` are needed. */
export type Needing<Options, Security, Scheme extends keyof Security> = Omit<Options, "security"> &
  ([Scheme] extends [never]
    ? { security?: Partial<Security> }
    : { security: Required<Pick<Security, Scheme>> & Partial<Security> });

/** The values of `partial` that let an operation have no method. */
type LeavesOut = true | "skip" | "report" | "validate";

/** A router's options with `partial`. Under `"skip"` and `"report"`, only the operations that have a method need verifiers. */
export type WithPartial<Options> =
  | (Options & { partial: LeavesOut })
  | (Omit<Options, "security"> & {
      partial: "skip" | "report";
      security?: Partial<Options[keyof Options & "security"]>;
    });

/** Has the compiler infer `partial`: the router's as `Mode`, and each operation's own in `Modes`. */
export type PartialModes<Mode, Modes, Method> = {
  partial?: Mode;
  operations?: { [Name in keyof Modes]: { partial?: Modes[Name] } | undefined } & (string extends keyof Modes
    ? unknown
    : Record<Exclude<keyof Modes, Method>, never>);
};

type LeftOut<Modes> = { [Name in keyof Modes]-?: [Modes[Name]] extends [LeavesOut] ? Name : never }[keyof Modes];

/** The methods that a router needs: all, unless `partial` lets them be left out. */
export type Handlers<Api, Mode, Modes = unknown> = [Mode] extends [LeavesOut]
  ? Partial<Api>
  : [LeftOut<Modes>] extends [never]
    ? Api
    : WithOptional<Api, LeftOut<Modes> & keyof Api>;

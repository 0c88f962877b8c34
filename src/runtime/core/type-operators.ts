type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type ToNumber<Text> = Text extends `${infer Code extends number}` ? Code : never;

/** The status codes of some classes: `StatusIn<4>` is 400 to 499. */
export type StatusIn<Class extends Digit> = ToNumber<`${Class}${Digit}${Digit}`>;

export type WithOptional<Group, Key extends keyof Group> = Omit<Group, Key> & Partial<Pick<Group, Key>>;

/** A response as a client has it: its `headers` and `cookies` are there even if all of them are optional. */
export type Received<Response> = Response extends unknown
  ? Response & Required<Pick<Response, Extract<keyof Response, "headers" | "cookies">>>
  : never;

export type WithoutStatus<Response> = Response extends unknown ? Omit<Response, "status"> : never;

/** A router's options where only the verifiers of `Scheme` are needed. */
export type Needing<Options, Security, Scheme extends keyof Security> = Omit<Options, "security"> &
  ([Scheme] extends [never]
    ? { security?: Partial<Security> }
    : { security: Required<Pick<Security, Scheme>> & Partial<Security> });

/** The methods that a router needs: all, unless its option `partial` is `true`. */
export type Handlers<Api, IsPartial> = [IsPartial] extends [true] ? Partial<Api> : Api;

/** One reason why a value is invalid. */
export interface Issue {
  /** The same message that the server gives, such as `is required`. */
  readonly message: string;
  /** The property names and list indexes that lead to the invalid part. It is empty for the whole value. */
  readonly path: readonly (string | number)[];
  /** The same path as a JSON pointer, such as `/tags/0`. */
  readonly pointer: string;
}

/** What `safeParse` returns. */
export type ParseResult<Output> =
  | { readonly success: true; readonly data: Output; readonly issues?: undefined }
  | { readonly success: false; readonly issues: readonly Issue[]; readonly data?: undefined };

/** Validates JSON values against one type of a contract. It is also a [Standard Schema](https://standardschema.dev). */
export interface Validator<Output, Input = Output> {
  /** Returns the value with its generated type, or throws a `ValidationError`. The result may share objects with `value`. */
  readonly parse: (value: unknown) => Output;
  /** Like `parse`, but returns the issues, up to 100 of them, and does not throw. */
  readonly safeParse: (value: unknown) => ParseResult<Output>;
  /** What form libraries and other consumers of Standard Schema call. */
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (
      value: unknown,
    ) => { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly Issue[] };
    /** For type inference only. It has no value at run time. */
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

/** A validator for a contract with `Date`s or `bigint`s. Its input has text and numbers in their place. */
export type ConvertingValidator<Output> = Validator<Output, JsonOf<Output>>;

/** A generated type as JSON has it: with text for each `Date`, and a number for each `bigint`. */
export type JsonOf<Type> = Type extends Date
  ? string
  : Type extends bigint
    ? number | Type
    : Type extends object
      ? { [Key in keyof Type]: JsonOf<Type[Key]> }
      : Type;

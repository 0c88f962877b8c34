type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type ToNumber<Text> = Text extends `${infer Code extends number}` ? Code : never;

/** The status codes of some classes: `StatusIn<4>` is 400 to 499. */
export type StatusIn<Class extends Digit> = ToNumber<`${Class}${Digit}${Digit}`>;

import { resolveLimits } from "../../core/limits.js";
import { type Fields, isRecord, own } from "../../core/records.js";
import { checkProjecting, checkStrictness } from "../../core/schema/options.js";
import { checkOrigins } from "../cors.js";
import type { OperationOptions, Settings } from "../options.js";

/** What an option's value must be, and the words for that. */
interface Rule {
  allows(value: unknown): boolean;
  expected: string;
}

function oneOf(...values: unknown[]): Rule {
  const texts = values.map((value) => JSON.stringify(value));
  return { allows: (value) => values.includes(value), expected: `${texts.slice(0, -1).join(", ")} or ${texts.at(-1)}` };
}

const isFunction = (value: unknown): boolean => typeof value === "function";
const isMiddleware = (value: unknown): boolean => [value ?? []].flat().every(isFunction);

const BOOLEAN = oneOf(true, false);
const FUNCTION: Rule = { allows: isFunction, expected: "a function" };
const OBJECT: Rule = { allows: isRecord, expected: "an object" };
/** For an option that has a check of its own, with a more exact message. */
const CHECKED_ELSEWHERE: Rule = { allows: () => true, expected: "" };

const OPERATION_RULES: Record<keyof OperationOptions, Rule> = {
  limits: OBJECT,
  partial: oneOf(true, false, "skip", "report", "validate"),
  validateResponses: oneOf(true, false, "report"),
  undeclaredProperties: CHECKED_ELSEWHERE,
};

const ROUTER_RULES: Record<keyof Settings, Rule> = {
  ...OPERATION_RULES,
  prefix: { allows: (value) => typeof value === "string", expected: "a string" },
  security: OBJECT,
  middleware: {
    allows: (value) => (isRecord(value) ? Object.values(value).every(isMiddleware) : isMiddleware(value)),
    expected: "a function, a list of functions, or an object of those by method name",
  },
  errors: oneOf("respond", "throw"),
  errorFormat: oneOf("code-msg", "problem"),
  onError: FUNCTION,
  onViolation: FUNCTION,
  operations: OBJECT,
  strict: BOOLEAN,
  sensitive: BOOLEAN,
  bodyDefaults: BOOLEAN,
  validateFormats: BOOLEAN,
  cookie: OBJECT,
  heartbeat: { allows: (value) => typeof value === "number" && value >= 0, expected: "a number from 0 up" },
  websocketOrigins: { allows: Array.isArray, expected: "a list of origins" },
  cors: CHECKED_ELSEWHERE,
  lenient: CHECKED_ELSEWHERE,
  formats: CHECKED_ELSEWHERE,
};

/** Throws a `TypeError` for an option with a wrong value. Returns the names of the options that are unknown. */
export function checkOptions(settings: Settings): string[] {
  const unknown = checkValues(settings, ROUTER_RULES, settings);
  checkStrictness(settings);
  checkOrigins(settings);
  for (const [name, overrides = {}] of Object.entries(settings.operations ?? {})) {
    if (!isRecord(overrides)) throw new TypeError(`operations.${name} must be an object`);
    try {
      unknown.push(...checkValues(overrides, OPERATION_RULES, settings).map((key) => `operations.${name}.${key}`));
      resolveLimits((overrides as OperationOptions).limits);
    } catch (error) {
      throw new TypeError(`operations.${name}.${(error as Error).message}`);
    }
  }
  return unknown;
}

function checkValues(options: OperationOptions, rules: Record<string, Rule>, { onViolation }: Settings): string[] {
  for (const [name, value] of Object.entries(options as Fields)) {
    const rule = own(rules, name);
    if (!rule || value === undefined || value === null) continue;
    if (!rule.allows(value)) throw new TypeError(`${name} must be ${rule.expected}`);
    if (value === "report" && name in OPERATION_RULES && !onViolation)
      throw new TypeError(`${name} is "report", which needs the router's option onViolation`);
  }
  checkProjecting(options);
  return Object.keys(options).filter((name) => !own(rules, name));
}

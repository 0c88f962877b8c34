// The shapes that generated code hands to the runtime. Teams commit that code, so these only ever grow.

import type { Schema } from "../core/descriptors.js";

export type Schemas = Readonly<Record<string, Schema>>;

/** Alternatives, each from scheme names to scopes. */
export type Requirements = readonly Readonly<Record<string, readonly string[]>>[];

/** One interface, with what it inherits. */
export interface Service {
  readonly schemas: Schemas;
  readonly int64?: "bigint";
  readonly dates?: "date";
  /** Methods take their parameters one by one. */
  readonly expanded?: true;
  /** By TypeScript name. */
  readonly methods: Readonly<Record<string, MethodDescriptor>>;
}

export interface MethodDescriptor {
  /** The name on the wire. */
  readonly method: string;
  /** The keys of `params`, in declaration order. */
  readonly names?: readonly string[];
  readonly params?: Schema;
  readonly defaults?: Readonly<Record<string, unknown>>;
  /** Absent where the method returns nothing. */
  readonly result?: Schema;
  /** The `data` of each declared error, by code: `404`, `4XX` or `default`. */
  readonly errors?: Readonly<Record<string, Schema>>;
  readonly security?: Requirements;
}

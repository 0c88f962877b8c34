import type { ParameterDescriptor, Styled } from "../descriptors.js";
import { aliasesOf } from "./brackets.js";
import { type Layout, toLayout } from "./layout.js";
import type { Shape } from "./shape.js";

/** A layout, with what it takes to read it. */
export interface Field extends Layout {
  /** The other names that it may be sent under. */
  aliases: readonly string[];
  shape: Shape;
}

export function toField(name: string, location: ParameterDescriptor["in"], styled: Styled, shape: Shape): Field {
  return { ...toLayout(name, location, styled), aliases: aliasesOf(name), shape };
}

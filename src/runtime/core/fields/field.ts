import type { ParameterDescriptor, Styled } from "../descriptors.js";
import type { Shape } from "../values/shape.js";
import { aliasesOf } from "./brackets.js";

export type Style = NonNullable<Styled["style"]>;

/** How a parameter, a header or a form's field is written, with its defaults filled in. */
export interface Layout {
  name: string;
  style: Style;
  explode: boolean;
  allowReserved: boolean;
  mediaType: string | undefined;
}

/** The same, with what it takes to read it. */
export interface Field extends Layout {
  /** The other names that it may be sent under. */
  aliases: readonly string[];
  shape: Shape;
}

export function toLayout(name: string, location: ParameterDescriptor["in"], styled: Styled): Layout {
  const style = styled.style ?? (location === "path" || location === "header" ? "simple" : "form");
  const explode = styled.explode ?? (style === "form" || style === "cookie");
  const { allowReserved = false, mediaType } = styled;
  return { name, style, explode, allowReserved, mediaType };
}

export function toField(name: string, location: ParameterDescriptor["in"], styled: Styled, shape: Shape): Field {
  return { ...toLayout(name, location, styled), aliases: aliasesOf(name), shape };
}

export function isForm({ mediaType = "" }: Layout): boolean {
  return /x-www-form-urlencoded/i.test(mediaType);
}

/** What separates the items of a list, in the styles that do not use a comma. */
export const DELIMITERS: Partial<Record<Style, string>> = {
  spaceDelimited: " ",
  pipeDelimited: "|",
  tabDelimited: "\t",
};

import type { ParameterDescriptor, Styled } from "../descriptors.js";
import type { Shape } from "../values/shape.js";
import { aliasesOf } from "./brackets.js";

export type Style = NonNullable<Styled["style"]>;

/** A parameter, a header or a form's field, with its defaults filled in. */
export interface Field {
  name: string;
  /** The other names that it may be sent under. */
  aliases: readonly string[];
  style: Style;
  explode: boolean;
  allowReserved: boolean;
  mediaType: string | undefined;
  shape: Shape;
}

export function toField(name: string, location: ParameterDescriptor["in"], styled: Styled, shape: Shape): Field {
  const style = styled.style ?? (location === "path" || location === "header" ? "simple" : "form");
  const explode = styled.explode ?? (style === "form" || style === "cookie");
  const { allowReserved = false, mediaType } = styled;
  return { name, aliases: aliasesOf(name), style, explode, allowReserved, mediaType, shape };
}

/** What separates the items of a list, in the styles that do not use a comma. */
export const DELIMITERS: Partial<Record<Style, string>> = {
  spaceDelimited: " ",
  pipeDelimited: "|",
  tabDelimited: "\t",
};

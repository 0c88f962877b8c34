import type { ParameterDescriptor, Styled } from "../descriptors.js";

export type Style = NonNullable<Styled["style"]>;

/** How a parameter, a header or a form's field is written, with its defaults filled in. */
export interface Layout extends Styled {
  name: string;
  in: ParameterDescriptor["in"];
  style: Style;
  explode: boolean;
}

export function toLayout(name: string, location: ParameterDescriptor["in"], styled: Styled): Layout {
  const style = styled.style ?? (location === "path" || location === "header" ? "simple" : "form");
  const explode = styled.explode ?? (style === "form" || style === "cookie");
  return { ...styled, name, in: location, style, explode };
}

export function isForm({ mediaType = "" }: Pick<Styled, "mediaType">): boolean {
  return /x-www-form-urlencoded/i.test(mediaType);
}

/** What separates the items of a list, in the styles that do not use a comma. */
export const DELIMITERS: Partial<Record<Style, string>> = {
  spaceDelimited: " ",
  pipeDelimited: "|",
  tabDelimited: "\t",
};

/** Whether a property's encoding asks for one of the parameter styles, and not for a media type. */
export function isStyled(encoding: Styled | undefined): boolean {
  return (encoding?.style ?? encoding?.explode ?? encoding?.allowReserved) !== undefined;
}

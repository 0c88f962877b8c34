import { compact } from "../../hir/json.js";
import type { Location, Parameter, Style } from "../../hir/model.js";
import { defaultExplode, defaultStyle, isToken, STYLES } from "../../hir/operations.js";
import { ANY } from "../../hir/type-table.js";
import { suggest } from "../../source/diagnostics.js";
import type { Node } from "../../source/node.js";
import { X } from "../../vocabulary/openapi.js";
import { isSegmentForm } from "../../vocabulary/segments.js";
import { readExamples } from "./content.js";
import { type Context, readAnnotated, readFlag, readItems, readText, reportIgnored } from "./context.js";
import { readSwaggerValue } from "./swagger.js";

const FIELDS = {
  read: [
    ...["name", "in", "required", "description", "deprecated", "style", "explode", "allowReserved"],
    ...["schema", "content", "example", "examples", X.style, X.repeated],
  ],
  kept: ["allowEmptyValue", X.segments],
};
const LOCATIONS = Object.keys(STYLES);

/** A parameter with its references followed. */
export interface Declared {
  node: Node;
  name: string;
  in: string;
  component?: string;
  /** A description beside the reference, which replaces the component's. */
  description?: string;
}

/** The parameters of a path item and its operation. One of the operation replaces its namesake in place. */
export function collectParameters(lists: readonly (Node | Node[])[], context: Context): Declared[] {
  const { reporter, references } = context;
  const merged = new Map<string, Declared>();
  for (const list of lists) {
    const own = new Map<string, Node>();
    for (const item of Array.isArray(list) ? list : readItems(list, context)) {
      const followed = references.follow(item);
      if (!followed) continue;
      const { node } = followed;
      const [name, location] = [readText(node.get("name"), context), node.get("in").text];
      const known = context.dialect === "2.0" ? [...LOCATIONS, "body", "formData"] : LOCATIONS;
      if (name === undefined || location === undefined || !known.includes(location)) {
        const help = suggest(location ?? "", known, `give it a \`name\`, and one of ${known.join(", ")} as \`in\``);
        reporter.error("bad-parameter", "the parameter has no name, or no known place", node.get("in"), { help });
        continue;
      }
      const key = `${location} ${location === "header" ? name.toLowerCase() : name}`;
      const first = own.get(key);
      if (first) {
        const details = { help: "remove one of them", related: { message: "first declared here", at: first } };
        reporter.warning("duplicate-parameter", `\`${name}\` is declared twice; the later one is used`, item, details);
      }
      own.set(key, item);
      merged.set(key, { name, in: location, ...withOverride(item, followed) });
    }
  }
  return [...merged.values()];
}

/** A use that overrides the description is no longer the component. */
export function withOverride(use: Node, followed: { node: Node; component?: string }): Omit<Declared, "name" | "in"> {
  const description = use === followed.node ? undefined : use.get("description").text;
  return description === undefined ? followed : { node: followed.node, description };
}

/** Reads a Parameter or a Header object. */
export function readParameter(declared: Declared, context: Context): Parameter | undefined {
  const { node, name, component } = declared;
  const location = declared.in as Location;
  if (name === "" || (location === "header" && !isToken(name))) {
    const message = `\`${name}\` cannot be the name of a ${location} parameter; it is left out`;
    context.reporter.warning("bad-name", message, node, { help: "use letters, digits and dashes" });
    return undefined;
  }
  const value =
    context.dialect === "2.0" ? readSwaggerValue(node, location, context) : readValue(node, location, context);
  const segments = node.get(X.segments);
  if (segments.exists && !(location === "path" && isSegmentForm(segments.value)))
    reportIgnored(segments, "the form of a path parameter, such as `shelves/*/books/**`", context);
  const parameter = compact({
    name,
    in: location,
    required: readFlag(node.get("required"), context) === true || location === "path",
    ...value,
    description: declared.description ?? readText(node.get("description"), context),
    component,
  });
  return context.places.note(parameter, node);
}

export type ParameterValue = Omit<Parameter, "name" | "in" | "required">;

function readValue(node: Node, location: Location, context: Context): ParameterValue {
  const [entry] = node.get("content").fields();
  const media = entry && context.references.follow(entry)?.node;
  const schema = (media ?? node).get("schema");
  const style = media ? defaultStyle(location) : readStyle(node, location, context);
  if (media?.get("encoding").exists) {
    const message = "the `encoding` of a parameter is ignored; its fields use the form style";
    context.reporter.warning("parameter-encoding", message, media.get("encoding"), {
      help: "declare the fields as parameters",
    });
  }
  return {
    type: schema.exists ? context.declarations.read(schema, context) : ANY,
    style,
    explode: readFlag(node.get("explode"), context) ?? defaultExplode(style),
    allowReserved: readFlag(node.get("allowReserved"), context),
    mediaType: entry?.key,
    repeated: node.get(X.repeated).value === true || undefined,
    deprecated: readFlag(node.get("deprecated"), context),
    ...readExamples(media && !node.get("example").exists && !node.get("examples").exists ? media : node, context),
    ...readAnnotated(node, FIELDS, context),
  };
}

function readStyle(node: Node, location: Location, context: Context): Style {
  const field = node.get(node.get("style").exists ? "style" : X.style);
  const style = readText(field, context) as Style | undefined;
  if (style === undefined || STYLES[location].includes(style)) return style ?? defaultStyle(location);
  const message = `\`${style}\` is not a style for the ${location}; \`${defaultStyle(location)}\` is used`;
  context.reporter.warning("bad-style", message, field, { help: suggest(style, STYLES[location], "remove it") });
  return defaultStyle(location);
}

import type { Accessor } from "../../../hir/model.js";
import { accessorOf } from "../../../hir/settle.js";
import { VERBS } from "../../../vocabulary/idl-annotations.js";
import { ownName } from "../../../vocabulary/idl-slips.js";
import { Token } from "../syntax/token.js";
import type { AnnotationNode, DefinitionOf, TypeNode } from "../syntax/tree.js";
import { Annotations } from "../types/annotations.js";
import type { Scope } from "../types/context.js";
import { isTypeAnnotation } from "../types/keywords.js";

const NOT_FOR_ATTRIBUTES = [
  ...VERBS,
  "path",
  "route",
  "client_stream",
  "bidi_stream",
  "operation_id",
  "webhook",
  "callback",
];

/** The methods that an attribute stands for. `group` is the interface's name as the route of a watch has it. */
export function accessorsOf(
  attribute: DefinitionOf<"attribute">,
  group: string,
  scope: Scope,
): DefinitionOf<"operation">[] {
  const { name: at, doc } = attribute;
  let left = attribute.annotations;
  const take = (wanted: (name: string) => boolean): AnnotationNode[] => {
    const taken = left.filter(({ name }) => wanted(ownName(name, scope.context.ownAnnotations) ?? ""));
    left = left.filter((node) => !taken.includes(node));
    return taken;
  };
  new Annotations({ annotations: take((name) => NOT_FOR_ATTRIBUTES.includes(name)) }, scope).finish("an attribute");
  const type: TypeNode = { ...attribute.type, annotations: [...attribute.type.annotations, ...take(isTypeAnnotation)] };
  const [optional, renamed, watched, consumes, produces] = [
    ["optional"],
    ["rename", "name"],
    ["server_stream"],
    ["Consumes", "request"],
    ["Produces", "response"],
  ].map((names) => take((name) => names.includes(name))) as AnnotationNode[][];
  const codec = watched?.length ? take((name) => name === "stream_codec") : [];
  const annotation = (name: string, value: string): AnnotationNode => ({
    name,
    at,
    arguments: [{ value: { at, kind: "literal", value } }],
  });

  const method = (
    role: Accessor["role"],
    own: (AnnotationNode[] | undefined)[],
    returns: TypeNode,
  ): DefinitionOf<"operation"> => {
    const { method: verb, path, name } = accessorOf({ attribute: at.text, role }, group);
    return {
      kind: "operation",
      name: new Token("name", name, at.file, at.start, at.end),
      doc,
      annotations: [annotation(verb.toLowerCase(), path), ...own.flatMap((nodes) => nodes ?? []), ...left],
      returns,
      parameters:
        role === "set"
          ? [{ name: at, type, direction: "in", annotations: [...(optional ?? []), ...(renamed ?? [])] }]
          : [],
      raises: role === "set" ? attribute.setRaises : attribute.getRaises,
    };
  };
  const methods = [method("get", [optional, produces], type)];
  if (!attribute.readonly)
    methods.push(method("set", [consumes], { kind: "primitive", name: "void", bounds: [], at, annotations: [] }));
  if (watched?.length) {
    const framing = codec.length > 0 ? codec : [annotation("stream_codec", "sse")];
    methods.push(method("watch", [optional, watched, framing], { kind: "sequence", item: type, at, annotations: [] }));
  }
  return methods;
}

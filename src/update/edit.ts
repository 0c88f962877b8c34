import type { JsonObject } from "../hir/json.js";
import type { Hir } from "../hir/model.js";
import type { Reporter } from "../source/diagnostics.js";
import type { Node } from "../source/node.js";
import { comparable } from "./comparable.js";
import { type Elsewhere, lessStrays, withComponents, withOwnReferences } from "./elsewhere.js";
import { mergeChanges } from "./merge.js";
import { type Layout, layoutOf, patchText } from "./text/patch.js";
import { differenceOf } from "./values.js";

/** Reads another text in the place of a document's. */
export type Reread = (text: string) => Promise<Hir | undefined>;

export interface Editing {
  root: Node;
  elsewhere: Elsewhere;
  reread: Reread;
  reporter: Reporter;
}

const BY_HAND = "make that change by hand, and run this again";

/** Each try that reads back wrong is mended by a blunter one. */
const TRIES = [
  { followsReferences: true, reach: 0 },
  { followsReferences: false, reach: 0 },
  { followsReferences: false, reach: 1 },
  { followsReferences: false, reach: 2 },
  { followsReferences: false, reach: 4 },
];

/** The text of a document that said `before`, once it reads back as `after`. Both are as `comparable` gives them. */
export async function editDocument(
  before: JsonObject,
  after: JsonObject,
  editing: Editing,
): Promise<string | undefined> {
  const { root, elsewhere, reporter } = editing;
  const goal = lessStrays(after, before, elsewhere, root);
  const layout = layoutOf(root.document.file.text);
  const first = await tryEditing(root.value as JsonObject, before, goal, layout, editing);
  if (typeof first === "string") return first;
  if (reporter.failed) return undefined;
  const split = withComponents(root, elsewhere, before, goal);
  const second = split && (await tryEditing(split.value, before, goal, layout, { ...editing, elsewhere: split.rest }));
  if (typeof second === "string") return second;
  return void reporter.error(
    "cannot-update",
    `the change at \`${first.join(" > ")}\` cannot be made in place`,
    nearest(root, first),
    {
      help: `${BY_HAND}; --lang openapi without --update shows what is wanted`,
    },
  );
}

/** The new text, or else the path to what stays different. */
async function tryEditing(
  start: JsonObject,
  before: JsonObject,
  after: JsonObject,
  layout: Layout | undefined,
  { root, elsewhere, reread, reporter }: Editing,
): Promise<string | string[]> {
  const { file } = root.document;
  const onOtherFile = (where: string | readonly string[]): void => {
    const [what, at] =
      typeof where === "string"
        ? [`\`${where}\``, elsewhere.get(where) ?? root]
        : ["what this refers to", nearest(root, [...where, "$ref"])];
    reporter.error("cannot-update", `${what} has changed, and is in another file than ${file.name}`, at, {
      help: BY_HAND,
    });
  };
  const homes = new Map(
    [...elsewhere].map(([name, node]) => [name, node.document === root.document ? node.path : undefined]),
  );
  const goal = withOwnReferences(after, elsewhere, root);
  let [value, said] = [start, withOwnReferences(before, elsewhere, root)];
  for (const attempt of TRIES) {
    const merged = mergeChanges(value, said, goal, { ...attempt, homes, onOtherFile });
    if (reporter.failed) break;
    const text = layout && patchText(file.text, root.value as JsonObject, merged, layout);
    const hir = text === undefined ? undefined : await reread(text);
    if (text === undefined || !hir) continue;
    [value, said] = [merged, withOwnReferences(comparable(hir, root).document, elsewhere, root)];
    if (!differenceOf(said, goal)) return text;
  }
  return differenceOf(said, goal) ?? [];
}

function nearest(root: Node, path: readonly string[]): Node {
  const [key, ...rest] = path;
  return key !== undefined && root.get(key).exists ? nearest(root.get(key), rest) : root;
}

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { generate, load } from "xidl-trait";
import { folder } from "./scratch.js";
import { convert, firstDifference } from "./trips.js";

/** Puts the files into a folder, and gives the first as IDL, with a way to bring edited IDL back into it. */
export async function checkOut(files) {
  const cwd = folder(files);
  const path = join(cwd, Object.keys(files)[0]);
  const { text: idl } = await convert(await load(path, { inferIds: true }), "idl");
  const update = async (text, options) => {
    await generate(await load("api.idl", { text }), { update: path, ...options });
    return readFileSync(path, "utf8");
  };
  return { cwd, path, idl, update };
}

/** What a document says otherwise than some IDL, the order of declarations aside. In 3.0, both are as that can say them. */
export async function updateFault(path, idl) {
  const isOld = /openapi["']?: *["']?3\.0/.test(readFileSync(path, "utf8"));
  const sorted = (list, key) => list.toSorted((a, b) => (a[key] < b[key] ? -1 : 1));
  const meaning = async (loaded) => {
    const { hir } = isOld ? await convert(loaded, "openapi", { openapiVersion: "3.0" }) : loaded;
    const groups = hir.groups.map((group) => ({ ...group, operations: sorted(group.operations, "id") }));
    return { ...hir, types: sorted(hir.types, "name"), groups: sorted(groups, "name") };
  };
  return firstDifference(
    await meaning(await load("api.idl", { text: idl })),
    await meaning(await load(path, { inferIds: true })),
  );
}

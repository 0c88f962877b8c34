import { startEditor } from "../test/support/editor.js";
import { folder } from "../test/support/scratch.js";
import { table } from "./measure.js";

const LINES = 1000;
const EDITS = 100;

/** IDL of so many lines, in which each resource has types, an exception and methods. */
function contract() {
  const resource = (n) => `/// One of kind ${n}.
struct Item${n} {
    uint64 id;
    @min_length(1) string<80> name;
    @optional sequence<Item0> related;
};

@http(404) exception Missing${n} { uint64 id; };

@http_bearer
interface Items${n} {
    @get("/items${n}/{id}")
    Item${n} find${n}(uint64 id, @optional string lang) raises (Missing${n});

    @post("/items${n}")
    Item${n} add${n}(@flatten Item${n} item);

    @get("/items${n}")
    sequence<Item${n}> list${n}(@optional @default(20) uint32 limit);
};
`;
  return Array.from({ length: LINES / 20 }, (_, n) => resource(n)).join("");
}

/** Each request follows an edit, so that each pays for reading the file again. */
export async function run() {
  const text = contract();
  const editor = await startEditor(folder({ "api.idl": text }));
  const ask = (method, mark, params) => () => editor.ask(method, "api.idl", mark, params);
  const diagnostics = () => editor.faults("api.idl");
  const requests = {
    diagnostics,
    "diagnostics, with a syntax error": diagnostics,
    completion: ask("completion", "sequence<|Item25>"),
    hover: ask("hover", "fi|nd25("),
    definition: ask("definition", "sequence<It|em25>"),
    references: ask("references", "struct It|em0", { context: { includeDeclaration: true } }),
    rename: ask("rename", "struct It|em0", { newName: "First" }),
    outline: ask("documentSymbol"),
    formatting: ask("formatting", undefined, { options: {} }),
  };
  const timed = async (edited, request) => {
    const start = performance.now();
    await editor.type("api.idl", edited);
    if (!(await request())) throw new Error("the server had no answer");
    return performance.now() - start;
  };
  const rows = [
    ["the first diagnostics, the reader's loading included", `${(await timed(text, diagnostics)).toFixed(0)} ms`, ""],
  ];
  for (const [name, request] of Object.entries(requests)) {
    const times = [];
    for (let edit = 0; edit < EDITS; edit++)
      times.push(
        await timed(text.replace("string lang", `string ${name.includes("error") ? "(" : ""}lang${edit}`), request),
      );
    times.sort((a, b) => a - b);
    rows.push([name, ...[0.5, 0.95].map((share) => `${times[Math.floor(EDITS * share)].toFixed(0)} ms`)]);
  }
  await editor.stop();
  table(`From an edit to the answer, in ${LINES} lines of IDL`, ["Request", "Median", "95th percentile"], rows);
}

import assert from "node:assert/strict";
import { serveSpec, writeSpec } from "../../support/module.js";
import { array, binary, object, post, string } from "../../support/schemas.js";
import { content, openapi, operation, ref } from "../../support/specs.js";
import { ALL_COMPILERS, typecheck } from "../../support/typecheck.js";

const FORM = "multipart/form-data";
const Upload = object(
  {
    file: binary,
    more: array(binary),
    cover: object({ image: binary }),
    at: { ...string, format: "date-time" },
    notes: ref("Notes"),
  },
  ["file"],
);
const SPEC = openapi(
  {
    "/named": post("named", ref("Upload"), FORM),
    "/either": {
      post: operation("either", {
        requestBody: { content: { ...content(object({ file: binary }), FORM).content, "image/png": {} } },
      }),
    },
  },
  { schemas: { Upload, Notes: array({ anyOf: [string, ref("Notes")] }) } },
);
const HEAD = `import { type NamedArgs, type TestApi, TestClient } from "./test/index.js";
  const [client, blob, bytes, file] = [new TestClient(""), new Blob([]), new Uint8Array(), new File([], "a")];
  const body = { file: blob, more: [blob, file, bytes], cover: { image: blob }, at: new Date(), notes: ["", [""]] };
  export const name = (args: NamedArgs): string => args.body.file.name;\n`;
const USES = {
  request: `client.named({ body });
    export const forward = (args: NamedArgs) => client.named(args);
    export const named: TestApi["named"] = ({ body }) => ({ status: body.file.name ? 204 : 204 });
    client.either({ contentType: "multipart/form-data", body: { file: blob } });
    client.either({ contentType: "image/png", body: bytes });
    client.either();
    // @ts-expect-error: text is no file
    client.named({ body: { file: "" } });
    // @ts-expect-error: the file is required
    client.named({ body: {} });
    // @ts-expect-error: no such field
    client.named({ body: { file, other: 1 } });`,
  expanded: `client.named(body);
    export const named: TestApi["named"] = (upload) => void upload.file.name;`,
};

describe("a caller's file field", () => {
  for (const compiler of ALL_COMPILERS) {
    for (const [style, use] of Object.entries(USES)) {
      it(`takes a Blob or bytes, in the ${style} style under ${compiler}`, async () => {
        const path = await writeSpec(SPEC, { style, dates: "date" }, { "use.ts": HEAD + use });
        assert.equal(await typecheck(path, compiler), "");
      });
    }
  }

  for (const transport of ["got", "fetch"]) {
    it(`reaches the handler as a File, on ${transport}`, async () => {
      let texts;
      const named = async ({ body }) => {
        const files = [body.file, ...body.more, body.cover.image];
        texts = await Promise.all(files.map((file) => file instanceof File && file.text()));
        return { status: 204 };
      };
      const { client } = await serveSpec(SPEC, { named }, { partial: true, generate: { transport } });
      await client.named({
        body: { file: new Blob(["a"]), more: [Buffer.from("b")], cover: { image: new Blob(["c"]) } },
      });
      assert.deepEqual(texts, ["a", "b", "c"]);
    });
  }
});

import assert from "node:assert/strict";
import { join } from "node:path";
import { generate } from "xidl-trait";
import { code, plain, prose, table } from "../../dist/markdown/text.js";
import { ROOT } from "../support/scratch.js";
import { content, loadSpec, openapi, operation, ref } from "../support/specs.js";

const IDL = `
  const long LIMIT = 10;
  bitmask Flags { gift, rush };
  union Price switch (boolean) { case TRUE: long cents; default: string note; };
  /// Something bought.
  struct Order { @range(min = 1, max = LIMIT) long count; @optional sequence<string<8>, 3> notes; Price price; };
  @http(404) exception Missing { string id; };
  interface Base { @server_stream sequence<Order> watch(); };
  interface Orders : Base {
    /// Finds one.
    @http_bearer @deprecated("2026-01-01") @get("/orders/{id}") Order find(string id) raises(Missing);
  };`;

async function reference(spec, pluginOpt) {
  const { files } = await generate(await loadSpec(spec), { lang: "markdown", pluginOpt });
  return new Map(files.map(({ filename, filecontent }) => [filename, filecontent]));
}

describe("xidl-markdown", () => {
  it("links to the type of an event's data", async () => {
    const responses = { 200: { description: "d", ...content(ref("Tick"), "text/event-stream") } };
    const spec = openapi({ "/a": { get: operation("a", { responses }) } }, { schemas: { Tick: { type: "object" } } });
    assert.match((await reference(spec)).get("test.md"), /\| `data` \| \[Tick\]\(#type-tick\) as application\/json \|/);
  });

  it("describes operations, inheritance, streams and types", async () => {
    const page = (await reference(IDL)).get("test.md");
    for (const part of [
      "| `http_bearer` | HTTP bearer |",
      "| [watch](#operation-base-watch) | `GET /watch` | (from [Base](#group-base)) |",
      "`application/x-ndjson`: a stream of [Order](#type-order)",
      "### find\n\n`GET /orders/{id}`\n\n**Deprecated** since 2026-01-01",
      "Finds one.\n\nSecurity: `http_bearer`",
      "| `id` | path | string | yes |",
      "#### Response 404\n\nNot Found\n\n`application/json`: object\n\n| Field | Type | Required |",
      "| `count` | integer (int32) | yes | 1 to 10 |",
      "| `notes` | array of string or null | no | at most 3 items; each item: at most 8 characters |",
      '| 2 | `tag` | `"default"` | yes |',
      "| `rush` | 1 |",
      "| `LIMIT` | integer (int32) | `10` |",
    ])
      assert.ok(page.includes(part), `${part}\nis not in\n${page}`);
  });

  it("splits into pages whose links all lead somewhere", async () => {
    const pages = await reference({ file: join(ROOT, "specs/petstore.yaml") }, { split: "true" });
    assert.deepEqual(
      [...pages.keys()],
      ["README", "pets", "orders", "types"].map((page) => `petstore/${page}.md`),
    );
    const links = [...[...pages.values()].join().matchAll(/\]\(([^#)]*)#?([^)]*)\)/g)];
    assert.ok(links.length > 10);
    for (const [link, page, anchor] of links)
      assert.ok(pages.get(`petstore/${page}`)?.includes(anchor && `<a id="${anchor}">`), link);
  });

  it("refuses an option that it does not know", async () => {
    await assert.rejects(reference(IDL, { spilt: "true" }), /xidl-markdown .*`spilt` is not an option/);
  });

  it("keeps names as text", () => {
    assert.equal(plain("*a* [b](c) <i> _d_ e_f\n# g"), "\\*a\\* \\[b\\](c) \\<i\\> \\_d\\_ e_f \\# g");
    assert.equal(table(["A"], [[code("`a|b`")]]), "| A |\n| --- |\n| `` `a\\|b` `` |");
  });

  it("keeps a description's Markdown, but not its HTML, headings, script links or open blocks", () => {
    for (const [text, written] of [
      ["**a** `b` [c](https://d.example)", "**a** `b` [c](https://d.example)"],
      ["<script>a</script> `<b>`", "&lt;script>a&lt;/script> <code>\\<b\\></code>"],
      ["[a](javascript:b)", "[a]\\(javascript:b)"],
      ["# a\nb\n---", "**a**\n\nb"],
      ["~~~js\n<a>\n```", "````js\n<a>\n```\n````"],
    ])
      assert.equal(prose(text), written);
  });
});

import assert from "node:assert/strict";
import { describeWire } from "../../support/deployments.js";
import { fixture } from "../../support/fixture.js";
import { array, get, integer, object, parameter, string } from "../../support/schemas.js";
import { openapi } from "../../support/specs.js";

const KINDS = [
  ["empty", string, ""],
  ["string", string, "blue"],
  ["array", array(string), ["blue", "black", "brown"]],
  ["object", object({ R: integer, G: integer, B: integer }), { R: 100, G: 200, B: 150 }],
];

/** The "Style Examples" of OpenAPI: place, style, explode, then the text of each kind. */
// biome-ignore format: a table
const TABLE = [
  ["path", "matrix", false, ";color", ";color=blue", ";color=blue,black,brown", ";color=R,100,G,200,B,150"],
  ["path", "matrix", true, ";color", ";color=blue", ";color=blue;color=black;color=brown", ";R=100;G=200;B=150"],
  ["path", "label", false, null, ".blue", ".blue,black,brown", ".R,100,G,200,B,150"],
  ["path", "label", true, null, ".blue", ".blue.black.brown", ".R=100.G=200.B=150"],
  ["path", "simple", false, null, "blue", "blue,black,brown", "R,100,G,200,B,150"],
  ["path", "simple", true, null, "blue", "blue,black,brown", "R=100,G=200,B=150"],
  ["header", "simple", false, "", "blue", "blue,black,brown", "R,100,G,200,B,150"],
  ["header", "simple", true, "", "blue", "blue,black,brown", "R=100,G=200,B=150"],
  ["query", "form", false, "color=", "color=blue", "color=blue,black,brown", "color=R,100,G,200,B,150"],
  ["query", "form", true, "color=", "color=blue", "color=blue&color=black&color=brown", "R=100&G=200&B=150"],
  ["query", "spaceDelimited", false, null, null, "color=blue%20black%20brown", "color=R%20100%20G%20200%20B%20150"],
  ["query", "pipeDelimited", false, null, null, "color=blue%7Cblack%7Cbrown", "color=R%7C100%7CG%7C200%7CB%7C150"],
  ["query", "deepObject", true, null, null, null, "color%5BR%5D=100&color%5BG%5D=200&color%5BB%5D=150"],
  ["cookie", "form", false, "color=", "color=blue", "color=blue,black,brown", "color=R,100,G,200,B,150"],
  ["cookie", "form", true, "color=", "color=blue", "color=blue; color=black; color=brown", "R=100; G=200; B=150"],
  ["cookie", "cookie", false, "color=", "color=blue", "color=blue,black,brown", "color=R,100,G,200,B,150"],
  ["cookie", "cookie", true, "color=", "color=blue", "color=blue; color=black; color=brown", "R=100; G=200; B=150"],
];

const cells = TABLE.flatMap(([place, style, explode, ...texts]) =>
  KINDS.map(([kind, schema, value], index) => ({ place, style, explode, kind, schema, value, text: texts[index] })),
)
  .filter(({ text }) => text !== null)
  .map((cell, index) => ({ ...cell, id: `op${index}` }));

const paths = cells.map(({ id, place, style, explode, schema }) => [
  place === "path" ? `/${id}/{color}` : `/${id}`,
  get(id, [parameter(place, "color", schema, { style, explode, required: true })]),
]);
paths.push(["/dot/x{color}", get("dot", [parameter("path", "color", string, { style: "label" })])]);
const start = fixture({ ...openapi(Object.fromEntries(paths)), openapi: "3.2.0" });

const GROUPS = { path: "path", query: "query", header: "headers", cookie: "cookies" };

describeWire("the style table", () => {
  for (const { id, place, style, explode, kind, value, text } of cells) {
    it(`has ${JSON.stringify(text)} for ${kind} in ${place}, ${style}, explode ${explode}`, async () => {
      const target = `/${id}${{ path: `/${text}`, query: `?${text}` }[place] ?? ""}`;
      const headers = { color: place === "header" ? text : undefined, cookie: place === "cookie" ? text : undefined };
      const request = { [GROUPS[place]]: { color: value } };
      let sent;
      const middleware = ({ url, headers: { color, cookie } }, next) => {
        sent = [url, { color, cookie }];
        return next();
      };
      const { handed, client } = await start({}, { middleware });

      assert.deepEqual(await handed(`GET ${target}`, { headers }), request);
      await client[id](request);
      assert.deepEqual(sent, [target, headers]);
    });
  }

  it("has a dot for an empty label", async () => {
    const { handed, client, calls } = await start();
    assert.deepEqual(await handed("GET /dot/x."), { path: { color: "" } });
    await client.dot({ path: { color: "" } });
    assert.deepEqual(calls[1].request, { path: { color: "" } });
  });
});

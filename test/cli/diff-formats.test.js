import assert from "node:assert/strict";
import { runCommand } from "../support/commands.js";
import { BIN } from "../support/process.js";
import { project } from "../support/project.js";
import { content, openapi, operation } from "../support/specs.js";

const cli = (cwd, ...args) => runCommand([BIN, ...args], { cwd, env: { ...process.env, GITHUB_WORKSPACE: cwd } });

const shop = (members, more) => `struct Item { ${members} };
interface Items {
  ${[..."abcde"].map((name) => `Item ${name}();`).join(" ")}
  ${more}
};`;
const SHOP = {
  "old.idl": shop("long id; long size;", "@http_bearer void f(); void g();"),
  "new.idl": shop("long id;", "void f(); void h();"),
  "ok.yaml": "- { id: operation-removed, operation: POST /g, reason: 'Nobody calls it, says @ann.' }",
};

/** Each has `zz` in it, by which it is found again. */
const NASTY = [
  ...["@zz", "@org/zz", "#1zz", "GH-1 #2 zz/a#3", ":zz:", "www.zz.example", "https://zz.example", "zz@a.example"],
  ...["<img src=zz>", "<!-- zz", "&lt;zz", "[zz](https://a.example)", "![zz][a]", "[^zz]", "**zz**", "_zz_", "~~zz~~"],
  ...["`zz", "zz`", "`` @zz ` @zz ``", '"` @zz', "zz\\", "\\`@zz", "$zz$", "a|zz", "zz deadbeef", "\u202ezz"],
  ...["zz\n\n# a", "zz\r- a", "zz\n```\n", "zz\u2028a\u0085b\x1b[0m"],
  ...[
    "zz\n::error::a",
    "zz\r::stop-commands::a",
    "zz\n  ::add-mask::a",
    "##[error]zz",
    "zz%0A::error::a",
    "zz%25,a=b::c",
  ],
];
const FILE = "a,line=9::b %0A##[error].json";

function nasty() {
  const contract = (texts) => {
    const schema = {
      properties: { ...Object.fromEntries(texts.map((text) => [text, {}])), e: { enum: ["", ...texts] } },
    };
    const flows = { password: { tokenUrl: "/t", scopes: {} } };
    const post = operation("a", {
      requestBody: content(schema),
      parameters: texts.map((name) => ({ name, in: "query" })),
      security: [{ o: texts }],
      ...Object.fromEntries(texts.map((text) => [text, "an unknown field, which is warned of"])),
    });
    const webhooks = Object.fromEntries(texts.map((text, index) => [text, { post: operation(`b${index}`) }]));
    return openapi({ "/a": { post } }, { securitySchemes: { o: { type: "oauth2", flows } } }, { webhooks });
  };
  const reasons = [{ id: "security-tightened", operation: "a", reason: NASTY.join(" ") }];
  return project({ "old.json": contract([]), [FILE]: contract(NASTY), "ok.json": reasons });
}

/** The commands in a log, as GitHub's runner reads them. */
function commandsIn({ stdout, stderr }) {
  const unescaped = (text, codes) => text.replace(codes, decodeURIComponent);
  return `${stdout}\n${stderr}`.split(/\r\n?|\n/).flatMap((line) => {
    const [, name, properties = "", data] = /^[\s\u0085]*::(.*?)(?: (.*?))?::(.*)$/s.exec(line) ?? [];
    if (name === undefined) return line.includes("##[") ? { name: line } : [];
    const pairs = properties.split(",").map((pair) => /^([^=]*)=?(.*)$/s.exec(pair));
    const entries = pairs.map(([, key, value]) => [key, unescaped(value, /%(0D|0A|3A|2C|25)/g)]);
    return { name, ...Object.fromEntries(entries), data: unescaped(data, /%(0D|0A|25)/g) };
  });
}

describe("diff --format markdown", () => {
  it("is a changelog, by verdict", async () => {
    const cwd = project(SHOP);
    const { code, stdout } = await cli(
      cwd,
      "diff",
      "old.idl",
      "new.idl",
      "--accept",
      "ok.yaml",
      "--format",
      "markdown",
    );
    const removed = [..."abc"].map(
      (name) => `- \`POST /${name}\`, \`response 200 body.size\`: the property was removed`,
    );
    assert.equal(code, 1);
    assert.deepEqual(stdout.split("\n\n"), [
      "## API changes",
      "5 breaking changes, 1 accepted, 1 warning, 1 safe.",
      "### Breaking",
      [...removed, "  - and the same in 2 more places"].join("\n"),
      "### Breaking, and meant",
      "- `POST /g`: the operation was removed. Reason: Nobody calls it, says `@ann.`",
      "### Needs a look",
      "- `POST /f`, `security`: it changed from bearer to none",
      "### Safe",
      "- `POST /h`: the operation was added\n",
    ]);
    const same = await cli(cwd, "diff", "old.idl", "old.idl", "--format", "markdown");
    assert.equal(same.stdout, "## API changes\n\nNo changes.\n");
  });

  it("has nothing but plain words outside code", async () => {
    const { stdout } = await cli(nasty(), "diff", "old.json", FILE, "--accept", "ok.json", "--format", "markdown");
    const items = stdout.split("\n").filter((line) => !/^(#{2,3} [A-Za-z, ]+|\d+ breaking [\w ,]+\.|)$/.test(line));
    assert.equal(items.length, 4 * NASTY.length + 1);
    for (const item of items) {
      assert.match(item, /zz/);
      assert.doesNotMatch(item, /[\p{Cc}\p{Bidi_Control}\u2028]/u);
      // As in CommonMark, a span ends at the next run of as many backticks.
      const words = item.replace(/(?<![`\\])(`+)(?!`).*?(?<!`)\1(?!`)/g, "");
      assert.match(words, /^- ([A-Za-z ]|[,:.](?= |$))+$/, item);
      assert.doesNotMatch(words, /deadbeef/);
    }
  });
});

describe("--format github", () => {
  it("annotates each edit once, in the new contract", async () => {
    const result = await cli(project(SHOP), "diff", "old.idl", "new.idl", "--accept", "ok.yaml", "--format", "github");
    const removed = [..."abc"].map((name) => `POST /${name}: response 200 body.size: the property was removed%0A`);
    assert.deepEqual([result.code, result.stderr], [1, ""]);
    assert.deepEqual(result.stdout.split("\n"), [
      `::error file=new.idl,line=1,col=8,endColumn=11,title=breaking%3A property-removed::${removed.join("")}and the same in 2 more places%0Ait was at old.idl:1:29`,
      "::notice title=accepted%3A operation-removed::POST /g: the operation was removed%0Ait was at old.idl:4:31%0Areason: Nobody calls it, says @ann.",
      "::warning file=new.idl,line=4,col=8,endColumn=8,title=warning%3A security-weakened::POST /f: security: it changed from bearer to none",
      "::notice file=new.idl,line=4,col=18,endColumn=18,title=safe%3A operation-added::POST /h: the operation was added",
      "5 breaking changes, 1 accepted, 1 warning, 1 safe",
      "",
    ]);
  });

  it("annotates what ends a diff early", async () => {
    const cwd = project({ "a.idl": "struct {", "b.idl": "\nstruct {", "ok.yaml": "- a" });
    const faults = async (...flags) => {
      const result = await cli(cwd, "diff", "a.idl", "b.idl", "--format", "github", ...flags);
      assert.deepEqual([result.code, result.stderr], [1, ""]);
      return commandsIn(result).map(({ name, file, line, data }) => [name, file, line, data.endsWith("at a.idl:1:8")]);
    };
    assert.deepEqual(await faults(), [
      ["error", undefined, undefined, true],
      ["error", "b.idl", "2", false],
    ]);
    assert.deepEqual(await faults("--accept", "ok.yaml"), [["error", "ok.yaml", "1", false]]);
  });

  it("annotates what check finds", async () => {
    const cwd = project({ "a.idl": "struct A { Lung a; };" });
    const { code, stdout, stderr } = await cli(cwd, "check", "a.idl", "--format", "github");
    assert.deepEqual([code, stderr], [1, ""]);
    assert.match(
      stdout,
      /^::error file=a.idl,line=1,col=12,endColumn=15,title=[\w-]+::.*Lung.*%0Ahelp: .*\na.idl: 1 error, 0 warnings\n$/,
    );
  });

  it("lets no text of a contract, a reason or a file's name become a command or a property", async () => {
    const cwd = nasty();
    const diff = (format) => cli(cwd, "diff", "old.json", FILE, "--accept", "ok.json", "--verbose", "--format", format);
    for (const result of [await diff("github"), await cli(cwd, "check", FILE, "--format", "github")]) {
      const commands = commandsIn(result);
      assert.deepEqual([commands.length, result.stderr], [result.stdout.split("\n").length - 2, ""]);
      for (const { name, file, line, col, endColumn, title, data, ...others } of commands) {
        assert.deepEqual([file, others], [FILE, {}]);
        assert.match([name, line, col, endColumn, title].join(), /^(error|warning|notice),\d+,\d+,\d+,[a-z: -]+$/);
        assert.doesNotMatch(data, /^\s*::|##\[|[^\P{Cc}\n]/mu);
      }
      for (const text of NASTY.filter((it) => !/[\p{Cc}]|##/u.test(it)))
        assert.ok(
          commands.some(({ data }) => data.includes(text)),
          text,
        );
    }
    for (const format of ["text", "markdown"]) {
      const result = await diff(format);
      assert.match(result.stderr, /stop-commands/);
      assert.deepEqual(commandsIn(result), []);
    }
  });
});

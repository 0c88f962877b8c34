import fc from "fast-check";

const one = (...texts) => fc.constantFrom(...texts);
const maybe = (...texts) => one("", "", ...texts);
/** A template whose holes are arbitraries. */
const idl = (parts, ...holes) => fc.tuple(...holes).map((values) => String.raw({ raw: parts }, ...values));
/** Up to `most` texts, in which `$` stands for the item's number, so that names differ. */
const numbered = (item, most, separator, least = 0) =>
  fc
    .array(item, { minLength: least, maxLength: most })
    .map((items) => items.map((text, index) => text.replaceAll("$", index)).join(separator));

const doc = maybe("\n/// Some words.\n", '\n/** Two\n * lines, and a "quote". */\n');
const unknown = maybe("@key", '@unit("m")', "@tool::hint(level = 2, Fast)");
const scalar = one(
  "boolean",
  "octet",
  "char",
  "wchar",
  "short",
  "unsigned long",
  "long long",
  "uint64",
  "i8",
  "float",
  "long double",
  "fixed<5, 2>",
  "string",
  "string<8>",
  "wstring<4>",
  "::Color",
);
const { type } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 2 },
    scalar,
    one("any", "::Point", "::outer::inner::Point", "::Shape", "::Flags", "::Bytes"),
    idl`sequence<${tie("type")}${maybe(", 4")}>`,
    idl`map<${one("string", "int16", "boolean", "::Color")}, ${tie("type")}${maybe(", 4")}>`,
  ),
}));
const name = one("value$", "someName$", "snake_case$", "X$");
const field = fc.oneof(
  idl`${type} ${name}${maybe("[2]", "[2][3]")}`,
  idl`${one("@min(1)", "@range(min = 0, max = 9)", "@default(3)")} int32 ${name}`,
);
const member = idl`${doc} ${unknown} ${maybe("@optional")} ${maybe('@rename("wire-$")')} ${field};`;
const members = numbered(idl`${maybe("", "", "@skip")} ${member}`, 4, "\n");
const renaming = maybe('@rename_all("camelCase")', '@rename_all("SCREAMING-KEBAB-CASE")');
const definition = fc.oneof(
  idl`${doc} ${unknown} ${renaming} struct S$ ${maybe(": ::Point")} { ${members} };`,
  idl`${doc} ${renaming} enum E$ { ${numbered(idl`${doc} ${unknown} ${maybe('@rename("$ x")')} ${name}`, 3, ",")} };`,
  idl`union U$ switch (${one("long", "::Color", "string")}) { ${maybe("default: string other;")} };`,
  idl`union V$ switch (int8) { ${numbered(idl`case $: ${maybe("case -1$:")} ${member}`, 3, "\n")} };`,
  idl`${doc} typedef ${type} T$${maybe("[3]")};`,
  idl`@bit_bound(${one(8, 12, 64)}) bitmask M$ { a, ${doc} ${maybe("@position(5)")} b };`,
  idl`bitset B$ { ${doc} bitfield<3> a; bitfield<2>; bitfield<${one(3, 9)}, uint16> b; };`,
  idl`${doc} const ${one("long C$ = 1 << 4", "uint64 C$ = ~0", 'string C$ = "a\\n"', "::Color C$ = green", "double C$ = -1.5", "boolean C$ = TRUE")};`,
);

const security = maybe(
  "@http_bearer",
  '@http_basic(realm = "r")',
  "@no_security",
  '@api_key(in = "query", name = "k") @oauth2(scopes = ["a"])',
);
const policies = idl`${security} ${maybe("@cors", '@cors("https://a.example")')} ${maybe("@deprecated", '@deprecated(since = "2026-01-01")')}`;
const parameter = fc.oneof(
  idl`${doc} ${unknown} ${maybe("@optional")} ${maybe("@body", "@query", '@rename("w$")')} ${maybe("in", "inout")} ${field}`,
  idl`${doc} ${maybe("@optional")} out ${field}`,
  idl`${maybe("@optional")} ${one("@header", '@header("X-$")', "@cookie")} ${maybe("out", "inout")} ${fc.oneof(scalar, one("sequence<string>"))} ${name}`,
);
const raises = maybe(
  "raises (::Missing)",
  "raises (::Missing, ::outer::Busy)",
  "raises (::outer::Busy, ::Broken)",
  "raises (@http(410) ::Page)",
);
const returns = fc.oneof(type, one("void"));
const parameters = numbered(parameter, 4, ", ");
const method = fc.oneof(
  idl`${maybe("@get", "@put", '@patch("/m$/a") @path("/m$/b")')} ${maybe('@Produces("application/msgpack")')} ${returns} m$(${parameters}) ${raises}`,
  idl`${one('@delete("/m$/{id}")', '@get("/m$/{*id}")', "@get")} ${returns} m$(@path string id, ${parameters})`,
  idl`${maybe('@request("urlencoded")')} ${maybe("@optional")} ${type} m$(${maybe("@optional")} @flatten ${type} whole)`,
  idl`${maybe("@put", "@status(201)")} ${one("::Page", "::Points")} m$(${one("::Limit most", "::Draft draft", "::Trace trace, ::Draft body")}) ${raises}`,
  idl`@server_stream ${maybe('@stream_codec("sse")', '@stream_codec("ndjson")')} ${type} m$(${parameters})`,
  idl`@client_stream ${returns} m$(@body ${type} first, ${parameters})`,
  idl`@bidi_stream ${returns} m$(${parameters})`,
  idl`${maybe("@server_stream")} ${maybe("readonly")} attribute ${type} a$`,
);
const methods = numbered(idl`${doc} ${unknown} ${policies} ${method};`, 4, "\n");
const definitions = numbered(definition, 3, "\n");

/** IDL files that use most of the language. Some have faults that make the reader refuse them. */
export const randomIdl = idl`
${maybe("#pragma xidlc package A title\n#pragma xidlc version v2\n#pragma xidlc service https://a.example/v1 the first")}
${maybe("#pragma xidl-trait optional absent")}
${maybe('@annotation summary { string text default "x"; };')}
enum Color { red, green };
struct Point { double x; @optional Point next; };
union Shape switch (Color) { case red: Point _struct; case green: string label; };
bitmask Flags { on };
typedef sequence<octet> Bytes;
@http(404) exception Missing { string what; @header("Retry-After") long wait; };
exception Broken {};
@shared @query("limit") @optional @max(9) typedef long Limit;
@shared("trace-id") @header("X-Trace") typedef string Trace;
@shared typedef uint32 Total;
${doc} @shared_body ${maybe("@optional", '@Consumes("application/xml")')} ${renaming} struct Draft { ${members} };
${doc} @shared_response struct Page { @header("X-Total") Total total; sequence<Point> items; };
@shared_response ${maybe("@http(202)")} typedef sequence<Point> Points;
${definitions}
module outer {
  exception Busy { @optional long seconds; };
  module inner { struct Point { ::Point wrapped; }; ${definitions} };
  ${doc} ${unknown} ${policies} interface First { ${definitions} ${methods} };
};
interface Base { @get("/base") void inherited(); };
${policies} interface Second ${maybe(": Base")} { ${methods} };
`;

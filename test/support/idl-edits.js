import fc from "fast-check";

const MEMBER = /^ {4}(?!\/\/|@\w+\($)[^(){}\n]*?(\([^()\n]*\)[^(){}\n]*?)* \w+;\n/gm;
const METHOD = /^( {4}(@|\/\/\/).*\n)+ {4}\S+ \w+\(.*;\n/gm;

/** What a maintainer does to written IDL: where, and what it becomes. `n` makes new names differ. */
const EDITS = {
  "add a member": [
    /^struct \w+ \{\n/gm,
    (it, n) => `${it}    /// A new one: "${n}" # really\n    @min_length(1) string added${n};\n`,
  ],
  "add a last member": [/(?<=\w;\n)\};/g, (it, n) => `    @optional @nullable sequence<int32> last${n};\n${it}`],
  "remove a member": [MEMBER, () => ""],
  "rename a member": [MEMBER, (it, n) => it.replace(/;/, `_${n};`)],
  "swap two members": [
    /^( {4}@optional \w+ \w+;\n){2}/gm,
    (it) =>
      it
        .split(/(?<=\n)/)
        .reverse()
        .join(""),
  ],
  "require something": [/@optional /g, () => ""],
  "admit null": [/(?<!@nullable.*)\bstring(?= \w+;)/g, () => "@nullable string"],
  "forbid null": [/@nullable /g, () => ""],
  "change a type": [/\b(int32|int64|integer|boolean)(?= \w+[;,)\n])/g, () => "@exclusive_min(0) double"],
  "bound a string": [/\bstring(?= \w+[;,)\n])/g, (_, n) => `string<${n + 1}>`],
  "add a value": [/^enum \w+ \{\n/gm, (it, n) => `${it}    on${n},\n`],
  "reword a comment": [/(?<=\/\/\/ ).+/g, (it) => `${it}: yes, 'it' is\n/// - and more`],
  "remove a comment": [/^ *\/\/\/ .*\n/gm, () => ""],
  "reword a summary": [/(?<=@summary\(")[^"\\]*/g, (_, n) => `${n}`],
  "add a type": [/^(?=(\/\/\/.*\n|@.*\n)*interface )(?<=\n\n)/gm, (_, n) => `struct Added${n} { boolean on; };\n`],
  "rename a type": [/(?<=^struct )\w+/gm, undefined],
  "add a method": [
    /^interface .*\{\n/gm,
    (it, n) => `${it}    @put("/added/${n}/{id}") int32 added${n}(string id, string name);\n`,
  ],
  "add a verb": [
    /^ {4}@get\("[^{"]*"\)\n(.*\n)*?.*;\n/gm,
    (it, n) => `${it}    ${it.match(/@get.*/)[0].replace("get", "options")} void verb${n}();\n`,
  ],
  "remove a method": [METHOD, () => ""],
  "move a route": [/(?<=@(get|post|put|delete)\(")\//g, (_, n) => `/v${n}/`],
  "add a first parameter": [/(?<=^ {4}\S+ \w+)\(/gm, (_, n) => `(@header("X-${n}") @optional string first${n}, `],
  "remove a parameter": [/^ {8}@optional .* \w+,\n/gm, () => ""],
  "add a response": [
    /^ {4}(?=@(get|post|put|delete))/gm,
    (_, n) => `    @responds(${460 + n}, "Not now", string)\n    `,
  ],
  "deprecate a method": [/^ {4}(?=@(get|post|put|delete))/gm, () => "    @deprecated\n    "],
  "open a method": [/^ {4}@security\(.*\)\n/gm, () => ""],
};

/** A few edits, each as its kind and the number of the place to make it at. */
export const randomEdits = fc.array(fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(500)), {
  minLength: 1,
  maxLength: 4,
});

/** An edit that finds no place does nothing. The result may have errors. */
export function applyEdits(idl, edits) {
  return edits.reduce((text, [kind, place], n) => {
    const [pattern, change] = EDITS[kind];
    const matches = [...text.matchAll(pattern)];
    const { 0: found, index } = matches[place % matches.length] ?? {};
    if (found === undefined) return text;
    if (!change) return text.replace(new RegExp(`(?<=[ <(])${found}(?=[ >,)])`, "g"), `${found}New`);
    return text.slice(0, index) + change(found, n) + text.slice(index + found.length);
  }, idl);
}

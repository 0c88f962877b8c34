/** For a module with an `enums.ts`: a file that compiles only if each enum there has the same values as in `types.ts`. */
export function enumAgreement(files) {
  const enums = files.find(({ filename }) => filename.endsWith("/enums.ts"));
  if (!enums) return [];
  const checks = [...enums.filecontent.matchAll(/^export const (\S+) =/gm)].map(
    ([, name]) => `true satisfies Agree<typeof enums.${name}, enums.${name}, types.${name}>;`,
  );
  const filecontent = `import type * as enums from "./enums.js";
import type * as types from "./types.js";
type Agree<Members, Own, Declared> = [Members[keyof Members], Own, Declared] extends [Own, Declared, Own] ? true : false;
${checks.join("\n")}\n`;
  return [{ filename: enums.filename.replace(/enums\.ts$/, "enum-agreement.ts"), filecontent }];
}

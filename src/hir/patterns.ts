/** Whether JavaScript can compile a pattern, with the `u` flag or without. */
export function isUsablePattern(pattern: string): boolean {
  return ["u", ""].some((flags) => {
    try {
      return new RegExp(pattern, flags).source !== "";
    } catch {
      return false;
    }
  });
}

/** What a contract may not exceed. Each is far above any real one. */
export const SOURCE_LIMITS = {
  fileBytes: 256 * 1024 * 1024,
  nesting: 200,
  /** Values in a YAML document once its aliases are expanded, beyond the number of its characters. */
  aliasExpansion: 2_000_000,
  files: 10_000,
  fetchMilliseconds: 30_000,
} as const;

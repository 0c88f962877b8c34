/** The key of a request under which each place's parameters are. */
export const GROUPS = {
  path: "path",
  query: "query",
  querystring: "query",
  header: "headers",
  cookie: "cookies",
} as const;

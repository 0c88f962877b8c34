- id: operation-removed
  operation: "** /posts"
  message: "**"
  reason: The posts have moved.

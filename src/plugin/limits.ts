/** A whole contract is one message, and so is all that is made of it. Reading has already bounded its depth. */
export const PROTOCOL_LIMITS = { itemBytes: 256 * 2 ** 20, depth: Number.POSITIVE_INFINITY } as const;

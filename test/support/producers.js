import { array, boolean, integer, object, post, string } from "./schemas.js";
import { openapi, ref } from "./specs.js";

// Inheritance, in the ways in which generators of OpenAPI write it.

const closed = { additionalProperties: false };
const pointer = (name) => ref(name).$ref;
const tagged = (propertyName, mapping) => ({
  discriminator: {
    propertyName,
    ...(mapping && { mapping: Object.fromEntries(Object.entries(mapping).map(([tag, name]) => [tag, pointer(name)])) }),
  },
});
const heir = (parent, properties, rest) => ({ allOf: [ref(parent), object(properties)], ...rest });
const union = (...names) => ({ oneOf: names.map(ref) });

const schemas = {
  // springdoc
  Pay: object({ kind: string }, ["kind"], tagged("kind")),
  Card: heir("Pay", { last4: string }),
  GiftCard: heir("Card", { giver: string }),
  Cash: heir("Pay", { change: integer }),
  Cheque: heir("Pay", {}),
  Payment: union("Card", "Cash"),
  // NSwag
  Pet: object({ name: string, id: { ...integer, readOnly: true } }, ["name"], closed),
  Dog: { allOf: [ref("Pet"), object({ bark: boolean, pups: array(ref("Dog")) }, ["bark"], closed)] },
  Puppy: { allOf: [ref("Dog"), object({ age: integer }, [], closed)] },
  // Swashbuckle
  Shape: object({ $type: string }, ["$type"], {
    ...closed,
    ...tagged("$type", { circle: "Circle", square: "Square" }),
  }),
  Circle: object({ radius: integer }, [], { allOf: [ref("Shape")], ...closed }),
  Square: object({ side: integer }, [], { allOf: [ref("Shape")], ...closed }),
  Figure: union("Circle", "Square"),
  // By hand: a closed part that picks from an open one
  User: object({ id: { ...integer, readOnly: true }, name: string, isAdmin: boolean }, ["id"]),
  Editable: object({ name: {} }, [], closed),
  Edit: { allOf: [ref("User"), ref("Editable")] },
  Profile: object({ name: {} }, [], { allOf: [ref("User")], ...closed }),
  // Jackson, with numbers for tags
  Key: object({ t: integer }, ["t"], tagged("t", { 1: "RsaKey" })),
  RsaKey: heir("Key", { bits: integer }),
  AnyPay: union("Pay", "Card"),
  EitherCard: { anyOf: ["last4", "note"].map((name) => ({ ...ref("Card"), required: [name] })) },
  // Pydantic
  Oak: object({ kind: string, acorns: integer }),
  Elm: object({ kind: string }),
  Fern: object({ kind: string, fronds: integer }),
  Tree: { ...union("Oak", "Elm"), ...tagged("kind", { oak: "Oak", elm: "Elm" }) },
  Plant: { ...union("Tree", "Fern"), ...tagged("kind", { fern: "Fern" }) },
  // ASP.NET
  Vehicle: {
    type: "object",
    required: ["$type"],
    anyOf: [ref("VehicleCar"), ref("VehicleBike")],
    ...tagged("$type", { car: "VehicleCar", bike: "VehicleBike" }),
  },
  VehicleCar: { properties: { $type: { ...string, enum: ["car"] }, doors: integer } },
  VehicleBike: { properties: { $type: { ...string, enum: ["bike"] }, bell: boolean } },
  // TypeSpec
  Fish: object({ kind: string }, ["kind"], tagged("kind", { shark: "Shark", eel: "Eel" })),
  Shark: heir("Fish", { kind: { enum: ["shark"] }, sort: string }, tagged("sort", { saw: "SawShark" })),
  SawShark: heir("Shark", { sort: { enum: ["saw"] }, teeth: integer }),
  Eel: heir("Fish", { kind: { enum: ["eel"] } }),
  Moray: heir("Eel", { spots: integer }),
  // AutoRest
  Job: object({ type: { enum: ["copy", "wipe"] } }, ["type"], tagged("type")),
  DiskJob: heir("Job", { disk: string }),
  CopyJob: heir("Job", { from: string }, { "x-ms-discriminator-value": "copy" }),
  WipeJob: heir("DiskJob", { passes: integer }, { "x-discriminator-value": "wipe" }),
};

/** For each schema, values that fit, and others with the words of their refusal. */
export const INHERITED = {
  Payment: {
    valid: [{ kind: "Card", last4: "1234" }, { kind: "Cash" }, { kind: "GiftCard", giver: "a" }],
    invalid: [
      [{ kind: "Card", last4: 5 }, "/last4 must be string"],
      [{ kind: "GiftCard", giver: 5 }, "/giver must be string"],
      [{ kind: "Cheque" }, '/kind must be one of "Card", "Cash", "GiftCard"'],
    ],
  },
  Puppy: {
    valid: [{ name: "a", bark: true, age: 1, pups: [{ name: "b", bark: false }] }],
    invalid: [
      [{ name: "a", bark: true, meow: true }, "/meow is not allowed"],
      [{ bark: true }, "/name is required"],
    ],
  },
  Pet: { valid: [{ name: "a" }], invalid: [[{ name: "a", bark: true }, "/bark is not allowed"]] },
  Figure: {
    valid: [{ $type: "circle", radius: 1 }],
    invalid: [[{ $type: "circle", side: 1 }, "/side is not allowed"]],
  },
  Shape: {
    valid: [{ $type: "square", side: 1 }],
    invalid: [[{ $type: "square", side: "1" }, "/side must be integer"]],
  },
  Profile: { valid: [{ name: "a" }], invalid: [[{ isAdmin: true }, "/isAdmin is not allowed"]] },
  Edit: { valid: [{ name: "a" }], invalid: [[{ isAdmin: true }, "/isAdmin is not allowed"]] },
  Key: { valid: [{ t: 1, bits: 1 }], invalid: [[{ t: 1, bits: "1" }, "/bits must be integer"]] },
  AnyPay: {
    valid: [{ kind: "Pay" }, { kind: "Cash" }],
    invalid: [[{ kind: "Card", last4: 5 }, "/last4 must be string"]],
  },
  EitherCard: {
    valid: [
      { kind: "Card", last4: "1" },
      { kind: "Card", note: 1 },
    ],
    invalid: [],
  },
  Plant: {
    valid: [{ kind: "oak", acorns: 1 }, { kind: "elm" }, { kind: "fern" }],
    invalid: [
      [{ kind: "oak", acorns: "1" }, "/acorns must be integer"],
      [{ kind: "Tree" }, '/kind must be one of "oak", "elm", "fern"'],
    ],
  },
  Vehicle: {
    valid: [{ $type: "car", doors: 2 }],
    invalid: [
      [{ $type: "bike", bell: 1 }, "/bell must be boolean"],
      [{ doors: 2 }, "/$type is required"],
    ],
  },
  Fish: {
    valid: [{ kind: "shark", sort: "saw", teeth: 1 }, { kind: "eel" }, { kind: "eel", spots: 1 }],
    invalid: [[{ kind: "shark", sort: "saw", teeth: "1" }, "/teeth must be integer"]],
  },
  Job: {
    valid: [{ type: "copy", from: "a" }],
    invalid: [[{ type: "wipe", passes: "1" }, "/passes must be integer"]],
  },
};

export const inheritanceSpec = openapi(
  Object.fromEntries(Object.keys(INHERITED).map((name) => [`/${name}`, post(`add${name}`, ref(name))])),
  { schemas },
);

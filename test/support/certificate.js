import { generateKeyPairSync, sign, X509Certificate } from "node:crypto";

/** One DER value, of less than 64 KiB. */
function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.of(tag, ...size), body]);
}

const sequence = (...parts) => der(0x30, ...parts);
const oid = (...bytes) => der(6, bytes);

/** A new key with a self-signed certificate for 127.0.0.1, so that no private key has to be committed. */
export function certificate(commonName) {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  const ed25519 = sequence(oid(43, 101, 112));
  const name = sequence(der(0x31, sequence(oid(85, 4, 3), der(0x0c, commonName))));
  const validity = sequence(der(0x17, "200101000000Z"), der(0x18, "99991231235959Z"));
  const alternativeName = sequence(oid(85, 29, 17), der(4, sequence(der(0x87, [127, 0, 0, 1]))));
  const signed = sequence(
    ...[der(0xa0, der(2, [2])), der(2, [1]), ed25519, name, validity, name],
    ...[publicKey.export({ type: "spki", format: "der" }), der(0xa3, sequence(alternativeName))],
  );
  const whole = sequence(signed, ed25519, der(3, [0], sign(null, signed, privateKey)));
  return { key: privateKey.export({ type: "pkcs8", format: "pem" }), cert: new X509Certificate(whole).toString() };
}

export type { PeerCertificate } from "node:tls";

export interface BasicCredential {
  username: string;
  password: string;
}

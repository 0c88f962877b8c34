export interface BasicCredential {
  username: string;
  password: string;
}

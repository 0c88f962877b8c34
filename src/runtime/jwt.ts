export { type Claims, type JwtOptions, jwtVerifier } from "./jwt/verifier.js";

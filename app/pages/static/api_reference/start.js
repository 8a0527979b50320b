// Starts Swagger UI on the server's OpenAPI document.

import { keepAccessible } from "./accessible.js";
import { plainParts } from "./plain_parts.js";

/** @type {(options: object) => void} */
const startSwaggerUi = Reflect.get(window, "SwaggerUIBundle");
const reference = /** @type {HTMLElement} */ (document.getElementById("reference"));
const token = /** @type {HTMLInputElement} */ (document.getElementById("token"));

/**
 * A request acts with the token that the reader gave or with none, and never with their session's cookie.
 * @param {{ loadSpec?: boolean, credentials?: string, headers: Record<string, string> }} request
 */
function withTokenAlone(request) {
  request.credentials = "omit";
  const secret = token.value.trim().replace(/^Bearer\s+/i, "");
  if (secret && !request.loadSpec) request.headers.Authorization = `Bearer ${secret}`;
  return request;
}

// A browser may keep a page that has been left, and show it again to whoever presses Back.
addEventListener("pagehide", () => (token.value = ""));
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

keepAccessible(reference);
startSwaggerUi({
  url: "/openapi.json",
  domNode: reference,
  plugins: [plainParts],
  requestInterceptor: withTokenAlone,
  validatorUrl: null,
  docExpansion: "none",
  defaultModelsExpandDepth: 0,
  syntaxHighlight: false,
});

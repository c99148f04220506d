// The bundler puts this in place of the server SDK's own shims. Those load Ajv at start-up, for
// checking the answers to elicitation, which Porthole never asks for.
export { default as process } from "node:process";

export class DefaultJsonSchemaValidator {
  getValidator(): never {
    throw new Error("No JSON Schema validator is bundled. Give the server one of its own.");
  }
}

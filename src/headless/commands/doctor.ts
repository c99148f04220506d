// Replace this file.
export function doctor(...given: unknown[]): Promise<void> {
  return Promise.reject(new Error(String(given.length)));
}

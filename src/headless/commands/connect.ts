// Replace this file.
export function connect(...given: unknown[]): Promise<void> {
  return Promise.reject(new Error(String(given.length)));
}

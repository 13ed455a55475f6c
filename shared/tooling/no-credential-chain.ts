/** Replaces the SDK's chain of credential sources in bundles. Every client is given its credentials. */
export function defaultProvider(): () => Promise<never> {
  return () => Promise.reject(new Error('A client was made without credentials. Use clientSettings.'));
}

/** A name from the topology as a construct id. Those of stateful resources must never change. */
export function constructId(name: string, suffix = ''): string {
  return `${name.charAt(0).toUpperCase()}${name.slice(1)}${suffix}`;
}

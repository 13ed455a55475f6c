import { startClickHouse } from './engine.ts';

export default async function setup(project) {
  const { url, stop } = await startClickHouse();
  project.provide('clickHouseUrl', url);
  return stop;
}

import type { Environment } from '../../aws/environment.ts';

/** What reading may take of its function's memory. */
export interface Room {
  /** How many files are read at once. */
  lanes: number;
  /** The best OCR that fits. */
  engine: 'full' | 'light';
  heapMb: number;
  /** How far the process may grow during one reading. */
  growthMb: number;
}

/** Reading a scan with both engines takes about 750 MB. */
const FULL_ENGINE_MB = 1024;
const TWO_LANES_MB = 2048;

/** The function's own code and clients, and the file. */
const RESERVED_MB = 130;

export const USUAL_MEMORY_MB = 2048;

export function roomIn(memoryMb: number): Room {
  const freeMb = memoryMb - RESERVED_MB;
  return {
    lanes: memoryMb >= TWO_LANES_MB ? 2 : 1,
    engine: memoryMb >= FULL_ENGINE_MB ? 'full' : 'light',
    heapMb: Math.min(768, Math.round(0.6 * freeMb)),
    growthMb: Math.min(1700, freeMb),
  };
}

export function roomOf(environment: Environment): Room {
  return roomIn(Number(environment.optional('AWS_LAMBDA_FUNCTION_MEMORY_SIZE') ?? USUAL_MEMORY_MB));
}

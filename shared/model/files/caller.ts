/** On whose behalf something is done. The system is always asked for by name, never assumed. */
export type Caller = { type: 'user'; key: string } | { type: 'system' };

export const SYSTEM: Caller = { type: 'system' };

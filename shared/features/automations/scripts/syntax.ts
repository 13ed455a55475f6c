import { Script } from 'node:vm';
import { type Fault, messageOf } from '../../../util/errors.ts';
import { fault } from '../faults.ts';
import { asFunction, SCRIPT_FILE } from './protocol.ts';

/** Node's own parser reads the script and never runs it, so saving needs no QuickJS. */
export function syntaxFaults(code: string): Fault[] {
  try {
    new Script(asFunction(code), { filename: SCRIPT_FILE });
    return [];
  } catch (error) {
    const reported = Number(/^[^\n]*:(\d+)\n/.exec((error as Error).stack ?? '')?.[1] ?? 1);
    const lines = code.split(/\r\n|[\n\r\u2028\u2029]/).length;
    const cause = reported > lines ? 'Something that was opened is not closed' : messageOf(error);
    return [fault('code', `Syntax error on line ${Math.min(reported, lines)}: ${cause}.`, 'syntax_error')];
  }
}

import { ValueError } from '../errors/usage-errors';
import { textFault } from './text-fault';

/** A name as SQL, always in double quotes. */
export function quoteIdentifier(name: string): string {
  refuseUnsendable(name, 'A name');
  return `"${name.replaceAll('"', '""')}"`;
}

/** Text as an SQL literal that means the same whatever `standard_conforming_strings` is. */
export function quoteLiteral(text: string): string {
  refuseUnsendable(text, 'A literal');
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes('\\') ? `E${quoted.replaceAll('\\', '\\\\')}` : quoted;
}

function refuseUnsendable(text: string, subject: string): void {
  const fault = textFault(text);
  if (fault) throw new ValueError(`${subject} in SQL ${fault}.`);
}

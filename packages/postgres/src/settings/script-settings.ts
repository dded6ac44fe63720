import { ConfigurationError } from '../errors/usage-errors';
import { Settings } from './settings';

/** Comments, and text in any kind of quotes. */
const opaque =
  /--[^\n]*|\/\*.*?\*\/|\be'(?:[^'\\]+|\\.|'')*(?:'|$)|'[^']*'|"[^"]*"|(?<![\w$])(\$(?:[a-z_]\w*)?\$).*?\1/gis;
const endsTransaction = /^(commit|end|abort|rollback(?!(\s+(work|transaction))?\s+to\b)|prepare\s+transaction)\b/i;
const isControl = /^(begin|start|commit|end|abort|rollback|savepoint|release|set\s+transaction)\b/i;

/** The settings to send ahead of a user's script. It is refused if part of it would run without them. */
export function settingsForScript(script: string, settings: Settings): Settings | undefined {
  if (settings === Settings.none) return settings;
  const statements = script
    .replace(opaque, ' ')
    .split(';')
    .map((statement) => statement.trim())
    .filter((statement) => statement !== '');
  // An isolation level can only be chosen before the first query, which setting them would be.
  if (statements.every((statement) => isControl.test(statement))) return undefined;
  const lastWork = statements.findLastIndex((statement) => !isControl.test(statement));
  if (!statements.slice(0, lastWork).some((statement) => endsTransaction.test(statement))) return settings;
  throw new ConfigurationError(
    "This SQL ends a transaction and goes on, so the rest would run without the context's settings. " +
      'Send the parts one by one.',
  );
}

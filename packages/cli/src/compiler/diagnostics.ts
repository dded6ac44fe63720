import { ts } from 'ts-morph';
import { relativePath } from '../source/paths';
import { UsageError } from '../usage-error';

const MOST_SHOWN = 10;

/** `src/boat.ts:3:7`, relative to the working folder. */
export function describePosition(file: ts.SourceFile, position: number): string {
  const { line, character } = file.getLineAndCharacterOfPosition(position);
  return `${relativePath(process.cwd(), file.fileName)}:${line + 1}:${character + 1}`;
}

/** The compiler's own message, after the place that it is about. */
export function describeDiagnostic({ file, start, messageText }: ts.Diagnostic): string {
  const message = ts.flattenDiagnosticMessageText(messageText, ' ');
  return file ? `${describePosition(file, start ?? 0)}: ${message}` : message;
}

/** Throws one error that lists the problems, if there are any. */
export function refuseProblems(heading: string, problems: readonly string[]): void {
  if (problems.length === 0) return;
  const distinct = [...new Set(problems)];
  const lines = distinct.slice(0, MOST_SHOWN);
  if (distinct.length > MOST_SHOWN) lines.push(`and ${distinct.length - MOST_SHOWN} more`);
  throw new UsageError([heading, ...lines].join('\n  '));
}

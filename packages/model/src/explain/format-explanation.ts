import type { ExplainedSubject, ExplainedValue } from '../metadata/model';

/** Lays explanations out as text, with the settings of each subject in aligned columns. */
export function formatExplanation(subjects: readonly ExplainedSubject[]): string {
  return subjects.map(formatSubject).join('\n\n');
}

function formatSubject({ subject, summary, settings }: ExplainedSubject): string {
  const rows = settings.flatMap((setting) => [
    cells(setting.setting, setting, ''),
    ...setting.overridden.map((value) => cells('', value, 'overridden')),
  ]);
  // The last cell of a row sets no width, so that one long reason does not push every note aside.
  const width = (column: number): number =>
    Math.max(0, ...rows.map((row) => (column < row.length - 1 ? (row[column]?.length ?? 0) : 0)));
  const lines = rows.map((row) => `  ${row.map((cell, column) => cell.padEnd(width(column))).join('  ')}`);
  return [`${subject}  ${summary}`, ...lines].map((line) => line.trimEnd()).join('\n');
}

function cells(setting: string, { value, source, file, line, reason }: ExplainedValue, note: string): string[] {
  const where = [reason, file && `${file}:${line}`].filter(Boolean).join(', ');
  const whole = typeof value === 'string' && value !== '' ? value : JSON.stringify(value);
  // The SQL of a view or a function would push the other columns off the screen.
  const text = typeof value === 'object' && whole.length > 100 ? `${whole.slice(0, 99)}…` : whole;
  return [setting, text, source, where, ...(note ? [note] : [])];
}

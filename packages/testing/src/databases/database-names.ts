import { createHash, randomBytes } from 'node:crypto';

/** The comment on a finished template starts with this, and goes on with the time at which it was built. */
export const templateMark = 'Keelson test template, built at ';

/** Match only the names that are made here. The time is captured, in hexadecimal seconds. */
export const templateNamePattern = '^keelson_template_[0-9a-f]{32}$';
export const testNamePattern = '^keelson_test_([0-9a-f]{8})_[0-9a-f]{16}$';

/** A new name, which tells when it was made. Give it the server's time, since tests fake their own. */
export function newTestName(seconds: number): string {
  return `keelson_test_${seconds.toString(16)}_${randomBytes(8).toString('hex')}`;
}

/** The name of the template that one user builds from one description. */
export function templateName(user: string, description: string): string {
  return `keelson_template_${createHash('sha256').update(`${user}\0${description}`).digest('hex').slice(0, 32)}`;
}
